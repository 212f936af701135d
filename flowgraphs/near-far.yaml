# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Users all over a cell, so the nearest can arrive 40 dB above the farthest. The SNR is that at the cell's edge.
# Plain NOPE assumes equal gains and needs full power control; its robust form needs none.
version: 1
name: A near-far cell
seed: 1
blocks:
  tx:          { type: symbols, users: 16, modulation: 16qam, length: 4 }
  cell:        { type: user-gains, cellRadiusM: 250, minDistanceM: 18, pathLossExponent: 3.5 }
  channel:     { type: rayleigh, antennas: 64 }
  noise:       { type: awgn, snrDb: 15 }
  mrc:         { type: mrc }
  lmmse:       { type: lmmse }
  nope:        { type: nope }
  nope-robust: { type: nope-robust }
  ser:         { type: errors }
connect:
  - tx -> cell -> channel -> noise -> mrc -> ser
  - noise -> lmmse -> ser
  - noise -> nope -> ser
  - noise -> nope-robust -> ser
sweep:
  cell.powerControl: [0, 0.25, 0.5, 0.75, 1]
stop: { errors: 2000, frames: 2000 }
