# yaml-language-server: $schema=../schema/flowgraph.schema.json
# 802.11n with two streams on two antennas, through echoes and with a carrier offset: the packet error rate of each
# equalizer. docs/wifi.md shows how to put a plugin's equalizer beside these.
version: 1
name: Wi-Fi link
seed: 1
blocks:
  source:  { type: wifi-packets, bytes: 200 }
  tx:      { type: wifi-transmitter, mcs: 12, gapSamples: 100 }
  channel: { type: multipath, antennas: 2, decayDb: 4 }
  offset:  { type: frequency-offset, cyclesPerSample: 0.005 }
  noise:   { type: awgn, snrDb: 25 }
  zf:      { type: wifi-receiver, equalizer: zf }
  lmmse:   { type: wifi-receiver, equalizer: lmmse }
  nope-cg: { type: wifi-receiver, equalizer: nope-cg }
  nope-ep: { type: wifi-receiver, equalizer: nope-ep }
  k-best:  { type: wifi-receiver, equalizer: k-best }
  per:     { type: packets }
connect:
  - source -> tx -> channel -> offset -> noise
  - noise -> zf -> per
  - noise -> lmmse -> per
  - noise -> nope-cg -> per
  - noise -> nope-ep -> per
  - noise -> k-best -> per
sweep:
  noise.snrDb: { from: 16, to: 28, step: 3 }
stop: { frames: 50 }
