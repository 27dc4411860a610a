# Which inner nodes of a comparator are worth a pad, by a DC fault dictionary.
version: 1
name: comparator-dictionary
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
  levels:
    kind: dc
    source: Vp
    level: [1.5V, 3.5V]
    conditions: { levels: { Vn: 2.5V } }
    observe: v(out)
dcDictionary:
  testNodes: [X1.bias, X1.tail, X1.mirror, X1.first, X1.second]
tester:
  sourceResistance: 50ohm
decision:
  limits: { yieldLoss: 0.5% }
  goal: diagnose
targets: [pyvisa]
