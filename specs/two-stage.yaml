# A DC sweep of a two-stage amplifier, judged by the coefficients of its transfer curve.
version: 1
name: two-stage
circuit:
  netlist: two-stage.cir
tolerances:
  - { on: R*, by: 5%, distribution: uniform }
faults:
  - { kind: deviation, on: R*, by: [-20%, +20%] }
  - { kind: open, on: R* }
  - { kind: short, on: R* }
  - { kind: transistor, on: M* }
stimuli:
  curve: { kind: sweep, source: Vin, from: 1.3V, to: 1.5V, points: 11, degree: 4, observe: v(out) }
decision:
  limits: { sigma: 3 }
  goal: grade
