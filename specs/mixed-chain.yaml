# One pattern through a filter, a sample and hold, a converter and an adder, after Al-Qutayri's 5.3.3.
version: 1
name: mixed-chain
circuit:
  netlist: mixed-chain.cir
tolerances:
  - { on: [R1, R2, R3, R4, R5, R6], by: 1% }
  - { on: [C1, Ch], by: 2% }
  - { on: [Rb, Xamp.Rb], by: 15% }
  - { model: [nch, pch], parameter: vto, by: 90mV }
  - { model: [nch, pch], parameter: kp, by: 10% }
faults:
  # The op-amp, the switch, and one comparator, one inverter and one gate.
  - { kind: transistor, on: [Xamp.M*, Xsw.M*, Xc2.M*, Xi.M*, Xa4.M*] }
  - { kind: deviation, on: [R1, C1, R3], by: [+50%] }
  - { kind: deviation, on: [R5, Ch], by: [-50%] }
  - { kind: stuck, on: [msb, lsb, n1, n2, half, n5, n6, n7, s, c], rails: { low: 0, high: vdd } }
stimuli:
  pattern:
    kind: prbs
    source: Vin
    low: 1.3V
    high: 3.7V
    length: 7
    bitRate: 4kHz
    samplesPerBit: 10
    observe: [v(s), v(c), i(Vdd)]
    measure: [samples, slope, autocorrelation, crosscorrelation, digitized]
tester:
  noise: { voltage: 1mV, current: 100nA }
decision:
  limits: { yieldLoss: 2% }
  goal: detect
sampling: { goodParts: 240, faultyParts: 8 }
targets: [pyvisa]
