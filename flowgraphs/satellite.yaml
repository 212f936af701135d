# yaml-language-server: $schema=../schema/flowgraph.schema.json
# AX.25 frames out of a satellite's BPSK, recorded as the audio of an SSB receiver. For a recording of yours:
#   rxsdr run satellite --set source.path=pass.wav --set tune.offsetHz=12000 --set receiver.symbolRateHz=9600 --set out.path=frames.pcap
# The carrier may be up to 0.35 of the symbol rate from `tune.offsetHz`, and may drift.
# data/satellite.wav holds three simulated beacons, and was made by scripts/satellite-pass.py.
version: 1
name: Satellite frames
blocks:
  source:   { type: recording, path: data/satellite.wav }
  tune:     { type: tune, offsetHz: 1500 }
  receiver: { type: psk-receiver, modulation: bpsk, symbolRateHz: 1200 }
  deframe:  { type: ax25, scrambler: true }
  out:      { type: packets }
connect:
  - source -> tune -> receiver -> deframe -> out
