# DC levels, tones and a bit pattern compete for one program. The meter reads the reference's
# current too, which is too small for the scope.
version: 1
name: front-end
circuit:
  netlist: front-end.cir
tolerances:
  - { on: R*, by: 1% }
  - { on: C*, by: 3% }
faults:
  - { kind: deviation, on: [R*, C*], by: [-10%, +10%] }
  - { kind: open, on: [R*, C*] }
  - { kind: short, on: [R*, C*] }
stimuli:
  level:
    kind: dc
    source: Vin
    level: [-1V, 0V, 1V]
    observe: [v(out), i(Vref)]
  tone:
    kind: sine
    source: Vin
    amplitude: 1V
    frequency: { from: 100Hz, to: 300kHz }
    observe: [v(out)]
    measure: [gain, phase]
  pattern:
    kind: prbs
    source: Vin
    low: -1V
    high: 1V
    length: [15, 31]
    bitRate: { from: 2kHz, to: 200kHz }
    samplesPerBit: 8
    observe: [v(out)]
    measure: [samples]
decision:
  limits: { yieldLoss: 0.3% }
  goal: detect
targets: [pyvisa]
