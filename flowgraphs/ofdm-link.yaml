# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Two OFDM users on 8 antennas, simulated end to end. The receiver finds each burst and estimates the carrier offset,
# the channel and the noise by itself; errors are counted against what was sent, in missed bursts too.
#
# To record a capture, and decode it as if it came from a radio:
#   rxsdr run ofdm-link --set noise.snrDb=20 --set stop.frames=3 --inject "noise: record path=capture.sigmf-meta"
#   rxsdr run ofdm-capture-8x2 --set source.path=capture.sigmf-meta
version: 1
name: OFDM link
seed: 1
blocks:
  tx:          { type: symbols, users: 2, modulation: qpsk, carriers: 48, length: 46 }
  modulator:   { type: ofdm-modulator, preset: '802.11' }
  channel:     { type: multipath, antennas: 8, decayDb: 3, dopplerCyclesPerSample: 1e-6 }
  offset:      { type: frequency-offset, cyclesPerSample: 0.002 }
  noise:       { type: awgn, snrDb: 10 }
  sync:        { type: ofdm-sync }
  demodulator: { type: ofdm-demodulator }
  estimator:   { type: ofdm-estimator }
  tracker:     { type: ofdm-phase-tracker, modulation: { follows: tx.modulation } }
  zf:          { type: zf }
  lmmse:       { type: lmmse }
  nope-cg:     { type: nope-cg }
  ser:         { type: errors }
  bursts:      { type: ofdm-bursts }
connect:
  - tx -> modulator -> channel -> offset -> noise -> sync -> demodulator -> estimator -> tracker
  - tracker -> zf -> ser
  - tracker -> lmmse -> ser
  - tracker -> nope-cg -> ser
  - sync -> bursts
sweep:
  noise.snrDb: { from: 6, to: 18, step: 3 }
stop: { frames: 50 }
