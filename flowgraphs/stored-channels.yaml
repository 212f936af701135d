# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Sends symbols through channels from a file: here the 100 simulated 8×4 draws in data/frames.npz. To use yours:
#   rxsdr run stored-channels --set channel.path=mine.mat --set "channel.axes=[antenna, position]" --set tx.users=8
version: 1
name: Channels from a file
seed: 1
blocks:
  tx:      { type: symbols, users: 4, modulation: qpsk }
  channel: { type: channel-file, path: data/frames.npz, axes: [draw, antenna, user] }
  noise:   { type: awgn, snrDb: 10 }
  zf:      { type: zf }
  lmmse:   { type: lmmse }
  nope-cg: { type: nope-cg }
  ser:     { type: errors }
connect:
  - tx -> channel -> noise -> zf -> ser
  - noise -> lmmse -> ser
  - noise -> nope-cg -> ser
sweep:
  noise.snrDb: { from: 0, to: 15, step: 5 }
stop: { errors: 500, frames: 10000 }
