# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Decodes an over-the-air OFDM capture: 2 antennas and one 16-QAM user.
# Get MATLAB/old_data/simo_103_180_145.mat from https://github.com/renew-wireless/RENEWLab
# (under RENEW's licence; cite them), then:
#   rxsdr run ofdm-capture-2x1 --set source.path=simo_103_180_145.mat
# The payload was not stored, so the EVM is measured against the nearest point.
version: 1
name: OFDM capture, 2 antennas and one 16-QAM user
blocks:
  source:      { type: recording, path: simo_103_180_145.mat, channels: 2 }
  sync:        { type: ofdm-sync, preset: '802.11', users: 1, symbols: 46 }
  demodulator: { type: ofdm-demodulator }
  estimator:   { type: ofdm-estimator, modulation: { follows: quality.modulation } }
  tracker:     { type: ofdm-phase-tracker, modulation: { follows: quality.modulation } }
  zf:          { type: zf }
  lmmse:       { type: lmmse }
  nope-cg:     { type: nope-cg }
  quality:     { type: evm, modulation: 16qam }
  points:      { type: constellation }
  bursts:      { type: ofdm-bursts }
connect:
  - source -> sync -> demodulator -> estimator -> tracker
  - tracker -> zf -> quality
  - tracker -> lmmse -> quality
  - tracker -> nope-cg -> quality
  - nope-cg -> points
  - sync -> bursts
