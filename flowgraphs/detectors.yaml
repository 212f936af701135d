# yaml-language-server: $schema=../schema/flowgraph.schema.json
# The usual baselines on a square system, where linear equalizers are at their worst. `ml` is the bound.
version: 1
name: Detectors at 8×8
seed: 1
blocks:
  tx:       { type: symbols, users: 8, modulation: qpsk, carriers: 16 }
  channel:  { type: rayleigh, antennas: 8 }
  noise:    { type: awgn, snrDb: 10 }
  lmmse:    { type: lmmse }
  mmse-sic: { type: mmse-sic }
  ep:       { type: ep }
  k-best:   { type: k-best, paths: 16 }
  ml:       { type: ml, maxLlr: 0 } # Only the decisions are counted, so the search for LLRs is cut short.
  ser:      { type: errors }
connect:
  - tx -> channel -> noise
  - noise -> lmmse -> ser
  - noise -> mmse-sic -> ser
  - noise -> ep -> ser
  - noise -> k-best -> ser
  - noise -> ml -> ser
sweep:
  noise.snrDb: { from: 6, to: 15, step: 3 }
stop: { errors: 500, frames: 400 }
