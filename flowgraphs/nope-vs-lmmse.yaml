# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Figure 3 of the NOPE paper: 96 users on 128 antennas. NOPE is told neither the signal power nor the noise power.
# At a high SNR it diverges on about one frame in 500, and the run says so: that is its error floor.
version: 1
name: NOPE against L-MMSE
seed: 1
blocks:
  tx:         { type: symbols, users: 96, modulation: qpsk }
  channel:    { type: rayleigh, antennas: 128 }
  noise:      { type: awgn, snrDb: 10 }
  zf:         { type: zf }
  lmmse:      { type: lmmse }
  nope:       { type: nope, iterations: 20 }
  noise-only: { type: awgn, snrDb: { follows: noise.snrDb } }
  awgn-bound: { type: direct }
  ser:        { type: errors }
connect:
  - tx -> channel -> noise -> zf -> ser
  - noise -> lmmse -> ser
  - noise -> nope -> ser
  - tx -> noise-only -> awgn-bound -> ser
sweep:
  noise.snrDb: { from: 0, to: 16, step: 2 }
stop: { errors: 2000, frames: 2000 }
