# Finds the part of an elliptic filter that has drifted, from the curves of a swept tone.
version: 1
name: elliptic
circuit:
  netlist: elliptic.cir
tolerances:
  - { on: [R*, C*], by: 1% }
faults:
  - { kind: deviation, on: [R1, R5, C1], by: [-20%] }
  - { kind: deviation, on: [R2, R6, C2], by: [+15%] }
  - { kind: deviation, on: [R3, R7, C3], by: [-10%] }
  - { kind: deviation, on: [R4, R8, C4], by: [+5%] }
stimuli:
  curve:
    kind: sweep
    source: Vin
    from: 0.6V
    to: 3V
    points: 5
    degree: 3
    frequency: { from: 0Hz, to: 2.5kHz }
    observe: v(out)
decision:
  limits: { sigma: 3.5 }
  goal: diagnose
  diagnoseBy: part
sampling: { goodParts: 200, faultyParts: 32 }
targets: [pyvisa]
