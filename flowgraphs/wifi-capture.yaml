# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Decodes 802.11a/g/n from a recording at 20 MS/s, and writes the packets to a file for Wireshark. On your own samples:
#   rxsdr run wifi-capture --set source.path=capture.dat --set source.format=ci16_le --set out.path=capture.pcap
# Add --set source.channels=2 for two interleaved antennas. A .jsonl file lists each packet's rate, SNR and offset.
# data/wifi.sigmf-meta holds three simulated A-MPDUs on two streams, and was made by:
#   rxsdr run wifi-link --set tx.aggregate=true --set source.count=2 --set source.bytes=60 --set noise.snrDb=30 --set stop.frames=3 --inject "noise: record path=wifi.sigmf-meta format=ci16_le"
version: 1
name: Wi-Fi capture
blocks:
  source:   { type: recording, path: data/wifi.sigmf-meta, length: 16384 }
  receiver: { type: wifi-receiver }
  out:      { type: packets, keepBad: false }
connect:
  - source -> receiver -> out
