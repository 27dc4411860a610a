# Decides a filter's centre frequency and Q, over temperature and supply, from logic pulses at
# room temperature and a 10-bit converter. The circuit is our own, after Pronath et al.
version: 1
name: cmos-bandpass
circuit:
  netlist: cmos-bandpass.cir
tolerances:
  - { param: sheet, by: 15% }
  - { param: oxide, by: 8% }
  - { on: [R*, C*], by: 3% }
  - { model: [nch, pch], parameter: vto, by: 90mV }
  - { model: [nch, pch], parameter: kp, by: 10% }
  - { on: [Mb, X*.M*], parameter: w, by: 2% }
performances:
  f0:
    kind: peak-frequency
    source: Vin
    observe: v(out)
    between: [100kHz, 600kHz]
    min: 228kHz
    conditions: &corners { temperature: [-15, 55], levels: { Vdd: [4.8V, 5.5V] } }
  q:
    kind: q
    source: Vin
    observe: v(out)
    between: [100kHz, 600kHz]
    min: 6
    conditions: *corners
stimuli:
  edge:
    kind: pulse
    source: Vin
    low: 0V
    high: 5V
    period: [8us, 12us]
    duty: [10%, 52.5%, 95%]
    periods: 2
    observe: [v(out)]
    measure: [wavelet]
tester:
  noise: { voltage: 1mV }
  converter: { bits: 10, from: 0V, to: 5V, rate: 1MHz }
sampling:
  goodParts: 400
