# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Cheap radios at both ends of a link. L-MMSE is told only of the thermal noise; NOPE measures what is really there.
version: 1
name: A cheap front end
seed: 1
blocks:
  tx:         { type: symbols, users: 48, modulation: qpsk, length: 16 }
  tx-iq:      { type: iq-imbalance, side: tx, gainDb: 0.5, phaseDeg: 3 }
  amplifier:  { type: amplifier, backoffDb: 4, smoothness: 2, amPmDeg: 5 }
  channel:    { type: rayleigh, antennas: 64 }
  noise:      { type: awgn, snrDb: 25 }
  offset:     { type: frequency-offset, cyclesPerSample: 0.0005 }
  oscillator: { type: phase-noise, stepDeg: 1.5 }
  rx-iq:      { type: iq-imbalance, side: rx, gainDb: 0.5, phaseDeg: 3 }
  dc:         { type: dc-offset, amplitudePercent: 5 }
  adc:        { type: quantizer, bits: 4 }
  csi:        { type: csi-error, nmseDb: -20 }
  zf:         { type: zf }
  lmmse:      { type: lmmse }
  nope:       { type: nope-robust }
  ser:        { type: errors }
connect:
  - tx -> tx-iq -> amplifier -> channel -> noise -> offset -> oscillator -> rx-iq -> dc -> adc -> csi
  - csi -> zf -> ser
  - csi -> lmmse -> ser
  - csi -> nope -> ser
sweep:
  noise.snrDb: { from: 5, to: 30, step: 5 }
stop: { errors: 2000, frames: 1000 }
