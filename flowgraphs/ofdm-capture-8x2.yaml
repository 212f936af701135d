# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Decodes an over-the-air OFDM capture: 8 antennas and 2 QPSK users.
# Get MATLAB/old_data/rx_mimo_data_08_02.mat from https://github.com/renew-wireless/RENEWLab
# (under RENEW's licence; cite them), then:
#   rxsdr run ofdm-capture-8x2 --set source.path=rx_mimo_data_08_02.mat
# Or record one with the command at the top of ofdm-link.yaml.
version: 1
name: OFDM capture, 8 antennas and 2 QPSK users
blocks:
  source:      { type: recording, path: rx_mimo_data_08_02.mat, channels: 8 }
  sync:        { type: ofdm-sync, preset: '802.11', users: 2, symbols: 46 }
  demodulator: { type: ofdm-demodulator }
  estimator:   { type: ofdm-estimator, modulation: { follows: quality.modulation } }
  tracker:     { type: ofdm-phase-tracker, modulation: { follows: quality.modulation } }
  zf:          { type: zf }
  lmmse:       { type: lmmse }
  nope-cg:     { type: nope-cg }
  quality:     { type: evm, modulation: qpsk }
  points:      { type: constellation }
  bursts:      { type: ofdm-bursts }
connect:
  - source -> sync -> demodulator -> estimator -> tracker
  - tracker -> zf -> quality
  - tracker -> lmmse -> quality
  - tracker -> nope-cg -> quality
  - nope-cg -> points
  - sync -> bursts
