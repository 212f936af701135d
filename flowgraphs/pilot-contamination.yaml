# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Users 0 to 3 are in our cell, and users 4 to 7, 6 dB weaker, in the next. With 8 pilots, more antennas keep lowering
# the error. With 4, each of our users shares a pilot with a neighbour, and its mean squared error stops at 0.06 however many
# antennas listen: see `perUser`. The SNR is that at one antenna, so each antenna adds energy.
version: 1
name: Pilot contamination
seed: 1
blocks:
  tx:        { type: symbols, users: 8, modulation: qpsk, carriers: 4, length: 16 }
  cells:     { type: user-gains, gainsDb: [0, 0, 0, 0, -6, -6, -6, -6] }
  pilots:    { type: add-pilots, length: 8, reuse: true }
  channel:   { type: rayleigh, antennas: 64 }
  noise:     { type: awgn, snrDb: 10, reference: antenna }
  estimator: { type: estimate-channel, method: lmmse }
  lmmse:     { type: lmmse }
  ser:       { type: errors }
connect:
  - tx -> cells -> pilots -> channel -> noise -> estimator -> lmmse -> ser
sweep:
  pilots.length: [4, 8]
  channel.antennas: [16, 32, 64, 128, 256]
stop: { frames: 50 }
