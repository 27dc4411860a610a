# Every hard fault of a CMOS op-amp in a first-order filter, by the pattern of Al-Qutayri's 5.3.1.
version: 1
name: prbs-lowpass
circuit:
  netlist: prbs-lowpass.cir
tolerances:
  - { on: R*, by: 1% }
  - { on: C*, by: 2% }
  - { on: X1.Rb, by: 15% }
  - { model: [nch, pch], parameter: vto, by: 90mV }
  - { model: [nch, pch], parameter: kp, by: 10% }
  - { on: X1.M*, parameter: w, by: 1% }
faults:
  - { kind: transistor, on: X1.M* }
stimuli:
  pattern:
    kind: prbs
    source: Vin
    low: -2V
    high: 2V
    length: 31
    bitRate: 4kHz
    samplesPerBit: 5
    observe: [v(out), i(Vdd)]
    measure: [samples, slope, autocorrelation, crosscorrelation, digitized]
tester:
  noise: { voltage: 1mV, current: 100nA }
decision:
  limits: { yieldLoss: 1% }
  goal: detect
sampling: { goodParts: 640, faultyParts: 32 }
targets: [pyvisa]
