# yaml-language-server: $schema=../schema/flowgraph.schema.json
# NOPE's error after each iteration. With `--out DIR`, the report draws state evolution beside it:
# the first iteration is MRC, and the last has reached L-MMSE.
version: 1
name: NOPE against state evolution
seed: 1
blocks:
  tx:      { type: symbols, users: 96, modulation: qpsk }
  channel: { type: rayleigh, antennas: 128 }
  noise:   { type: awgn, snrDb: 10 }
  nope:    { type: nope }
  lmmse:   { type: lmmse }
  error:   { type: errors }
connect:
  - tx -> channel -> noise -> nope -> error
  - noise -> lmmse -> error
sweep:
  nope.iterations: { from: 1, to: 12, step: 1 }
stop: { frames: 300 }
