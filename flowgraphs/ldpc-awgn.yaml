# yaml-language-server: $schema=../schema/flowgraph.schema.json
# The 5G LDPC code (1024, 512) on AWGN. `sum-product` is the decoder of Sionna's and AFF3CT's published curves; the
# default, in 8 bits, is many times as fast and gets further in the same 20 iterations.
version: 1
name: 5G LDPC on AWGN
seed: 1
blocks:
  tx:          { type: bits, count: 512 }
  encoder:     { type: ldpc-encoder, codedBits: 1024 }
  mapper:      { type: mapper, modulation: qpsk }
  noise:       { type: awgn, ebN0Db: 1.5 }
  eq:          { type: direct }
  demap:       { type: demap }
  min-sum:     { type: ldpc-decoder }
  sum-product: { type: ldpc-decoder, algorithm: sum-product }
  bler:        { type: block-errors }
connect:
  - tx -> encoder -> mapper -> noise -> eq -> demap -> min-sum -> bler
  - demap -> sum-product -> bler
sweep:
  noise.ebN0Db: { from: 0, to: 2, step: 0.25 }
stop: { errors: 100, frames: 10000 }
