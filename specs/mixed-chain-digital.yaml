# The mixed-signal chain on a plain digital tester: comparators only, and a diagnosis of stuck nodes.
version: 1
name: mixed-chain-digital
circuit:
  netlist: mixed-chain.cir
tolerances:
  - { on: [R1, R2, R3, R4, R5, R6], by: 1% }
  - { on: [C1, Ch], by: 2% }
  - { on: [Rb, Xamp.Rb], by: 15% }
  - { model: [nch, pch], parameter: vto, by: 90mV }
  - { model: [nch, pch], parameter: kp, by: 10% }
faults:
  - { kind: stuck, on: [msb, lsb, half, s, c], rails: { low: 0, high: vdd } }
stimuli:
  pattern:
    kind: prbs
    source: Vin
    low: 1.3V
    high: 3.7V
    length: 7
    bitRate: 4kHz
    samplesPerBit: 10
    observe: [v(s), v(c)]
    measure: [digitized]
tester:
  noise: { voltage: 1mV }
decision:
  limits: { yieldLoss: 2% }
  goal: diagnose
sampling: { goodParts: 240, faultyParts: 8 }
targets: [stil]
