# yaml-language-server: $schema=../schema/flowgraph.schema.json
# The users' gains are spread ever wider. Plain NOPE assumes that they are equal; its robust form and nope-cg do not.
version: 1
name: Unequal gains
seed: 1
blocks:
  tx:          { type: symbols, users: 16, modulation: 16qam }
  gains:       { type: user-gains, spreadDb: 20 }
  channel:     { type: rayleigh, antennas: 64 }
  noise:       { type: awgn, snrDb: 16 }
  lmmse:       { type: lmmse }
  nope:        { type: nope }
  nope-robust: { type: nope-robust }
  nope-cg:     { type: nope-cg }
  ser:         { type: errors }
connect:
  - tx -> gains -> channel -> noise -> lmmse -> ser
  - noise -> nope -> ser
  - noise -> nope-robust -> ser
  - noise -> nope-cg -> ser
sweep:
  gains.spreadDb: { from: 0, to: 30, step: 5 }
stop: { errors: 1000, frames: 5000 }
