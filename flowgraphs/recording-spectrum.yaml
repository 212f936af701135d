# yaml-language-server: $schema=../schema/flowgraph.schema.json
# The spectrum of a recording, plotted in the report that `--out` writes. To look at yours, or at a radio:
#   rxsdr run recording-spectrum --set source.path=mine.sigmf-meta --out spectrum
#   rtl_sdr -n 2e6 - | rxsdr run recording-spectrum --set source.path=- --set source.format=cu8 --out spectrum
# data/burst.sigmf-meta is one simulated OFDM burst, and was made by:
#   rxsdr run ofdm-link --set tx.power=0.03 --set channel.antennas=2 --set noise.snrDb=25 --set stop.frames=1 --inject "noise: record path=burst.sigmf-meta format=ci8"
version: 1
name: Spectrum of a recording
blocks:
  source:   { type: recording, path: data/burst.sigmf-meta, length: 16384 }
  spectrum: { type: spectrum, bins: 256 }
connect:
  - source -> spectrum
