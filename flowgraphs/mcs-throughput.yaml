# yaml-language-server: $schema=../schema/flowgraph.schema.json
# What each 5G modulation and coding scheme delivers on AWGN. The top of the throughput curves is what a link that picks
# its scheme would get.
version: 1
name: Throughput of 5G's modulation and coding schemes
seed: 1
blocks:
  tx:      { type: bits, count: 3824 }
  encoder: { type: nr-encoder, mcs: 10, mcsTable: 2 }
  mapper:  { type: mapper }
  noise:   { type: awgn, snrDb: 10 }
  eq:      { type: direct }
  demap:   { type: demap }
  decoder: { type: nr-decoder }
  bler:    { type: block-errors }
connect:
  - tx -> encoder -> mapper -> noise -> eq -> demap -> decoder -> bler
sweep:
  encoder.mcs: [2, 6, 10, 15, 19, 23, 27]
  noise.snrDb: { from: -4, to: 28, step: 1 }
stop: { frames: 30 }
