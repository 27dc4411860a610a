# Hard faults of two CMOS op-amps and ten soft faults in a fourth-order filter, after Al-Qutayri's 5.3.2.
version: 1
name: prbs-bessel4
circuit:
  netlist: prbs-bessel4.cir
tolerances:
  - { on: R*, by: 1% }
  - { on: C*, by: 2% }
  - { on: X*.Rb, by: 15% }
  - { model: [nch, pch], parameter: vto, by: 90mV }
  - { model: [nch, pch], parameter: kp, by: 10% }
  - { on: X*.M*, parameter: w, by: 1% }
faults:
  - { kind: transistor, on: X*.M* }
  - { kind: deviation, on: [R1, R4, C3], by: [+25%] }
  - { kind: deviation, on: [R6, C2], by: [-25%] }
  - { kind: deviation, on: [R3, R8, C1], by: [+50%] }
  - { kind: deviation, on: [R5, C4], by: [-50%] }
stimuli:
  pattern:
    kind: prbs
    source: Vin
    low: -1V
    high: 1V
    length: 15
    bitRate: 20kHz
    samplesPerBit: 8
    observe: [v(out), i(Vdd)]
    measure: [samples, slope, autocorrelation, crosscorrelation, digitized]
tester:
  noise: { voltage: 1mV, current: 100nA }
decision:
  limits: { yieldLoss: 1% }
  goal: detect
sampling: { goodParts: 640, faultyParts: 32 }
targets: [pyvisa]
