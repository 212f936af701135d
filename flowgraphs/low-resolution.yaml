# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Converters of 1 to 4 bits at a high SNR, where their error is nearly all the noise, and L-MMSE has not been told of it.
version: 1
name: Low-resolution converters
seed: 1
blocks:
  tx:      { type: symbols, users: 96, modulation: qpsk }
  channel: { type: rayleigh, antennas: 128 }
  noise:   { type: awgn, snrDb: 25 }
  adc:     { type: quantizer, bits: 3, unbiased: true }
  lmmse:   { type: lmmse }
  nope:    { type: nope-robust }
  ser:     { type: errors }
connect:
  - tx -> channel -> noise -> adc -> lmmse -> ser
  - adc -> nope -> ser
sweep:
  adc.bits: [1, 2, 3, 4]
stop: { errors: 1000, frames: 2000 }
