# A comparator tested as a logic gate, from its pins alone.
version: 1
name: comparator-kmap
circuit:
  netlist: comparator.cir
tolerances:
  - { on: X1.Rb, by: 15% }
  - { model: [nch, pch], parameter: vto, by: 90mV }
  - { model: [nch, pch], parameter: kp, by: 10% }
  - { on: X1.M*, parameter: w, by: 1% }
faults:
  - { kind: transistor, on: X1.M* }
stimuli:
  gate:
    kind: dc
    # The two inputs' levels interleave, so that no code leaves the result to the offset.
    levels: { Vp: [1.5V, 3V], Vn: [2V, 3.5V] }
    observe: v(out)
    logic: { low: 0.4V, high: 4.6V }
tester:
  sourceResistance: 50ohm
targets: [pyvisa]
