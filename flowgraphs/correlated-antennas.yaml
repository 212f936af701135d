# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Neighbouring antennas grow alike. NOPE and LAMA assume that they are independent, so they diverge and the run says so.
# nope-cg stays with L-MMSE though it is told neither power; ep, which knows the constellation, beats both.
version: 1
name: Correlated antennas
seed: 1
blocks:
  tx:      { type: symbols, users: 16, modulation: 16qam }
  channel: { type: rayleigh, antennas: 64, correlation: 0.7 }
  noise:   { type: awgn, snrDb: 16 }
  lmmse:   { type: lmmse }
  nope:    { type: nope }
  nope-cg: { type: nope-cg }
  lama:    { type: lama }
  ep:      { type: ep }
  ser:     { type: errors }
connect:
  - tx -> channel -> noise -> lmmse -> ser
  - noise -> nope -> ser
  - noise -> nope-cg -> ser
  - noise -> lama -> ser
  - noise -> ep -> ser
sweep:
  channel.correlation: [0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
stop: { errors: 500, frames: 4000 }
