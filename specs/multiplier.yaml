# A CMOS multiplier, tested by its AC supply current alone, after Spinks et al.
version: 1
name: multiplier
circuit:
  netlist: multiplier.cir
tolerances:
  - { model: [nch, pch], parameter: vto, by: 60mV }
  - { model: [nch, pch], parameter: uo, by: 6% }
  - { model: [nch, pch], parameter: tox, by: 3% }
  - { model: [nch, pch], parameter: ld, by: 15% }
  - { on: [Xb.Rb, Rf], by: 10% }
faults:
  - { kind: transistor, on: '**.M*' }
  - { kind: open, on: [Rf, Xb.Rb, Xo.Cc] }
  - { kind: short, on: [Rf, Xb.Rb, Xo.Cc] }
stimuli:
  x:
    kind: sine
    source: Vx
    amplitude: 250mV
    offset: [-3V, 0V, 3V]
    frequency: { from: 100kHz, to: 10MHz }
    observe: [i(Vdd)]
    measure: [rms]
  y:
    kind: sine
    source: Vy
    amplitude: 250mV
    offset: [-3V, 0V, 3V]
    frequency: { from: 100kHz, to: 10MHz }
    conditions: { levels: { Vx: 2V } }
    observe: [i(Vdd)]
    measure: [rms]
decision:
  limits: { yieldLoss: 0.5% }
  goal: detect
  defectRate: 1%
targets: [pyvisa]
