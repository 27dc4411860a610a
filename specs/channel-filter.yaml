# Names the faulty stages of a failing filter, from the voltages between them.
version: 1
name: channel-filter
circuit:
  netlist: channel-filter.cir
tolerances:
  - { on: R*, by: 1% }
  - { on: C*, by: 2% }
faults:
  - { kind: deviation, on: [R*, C*], by: [-30%, +30%] }
  - { kind: open, on: [R*, C*] }
  - { kind: short, on: [R*, C*] }
stimuli:
  tone:
    kind: sine
    source: Vin
    amplitude: 1V
    frequency: { from: 100Hz, to: 10kHz }
    observe: v(out)
    measure: [gain, phase]
decomposition:
  nodes: [a, b, c, out]
  subnetworks:
    highpass: [C1, C2, R1, R2, X1]
    amplifier: [R3, R4, X2]
    lowpass1: [R5, R6, C3, C4, X3]
    lowpass2: [R7, R8, R9, C5, C6, X4]
targets: [pyvisa]
