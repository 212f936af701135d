# yaml-language-server: $schema=../schema/flowgraph.schema.json
# 48 users in the next cell reach the same 128 antennas. L-MMSE goes on believing the thermal noise power, while NOPE
# measures what is there.
version: 1
name: Interference from the next cell
seed: 1
blocks:
  tx:           { type: symbols, users: 96, modulation: qpsk }
  channel:      { type: rayleigh, antennas: 128 }
  neighbours:   { type: symbols, users: 48, modulation: 16qam }
  their-path:   { type: rayleigh, antennas: { follows: channel.antennas } }
  interference: { type: sum, gainDb: -10 }
  noise:        { type: awgn, snrDb: 25 }
  lmmse:        { type: lmmse }
  nope:         { type: nope }
  ser:          { type: errors }
connect:
  - tx -> channel -> interference -> noise -> lmmse -> ser   # the first branch into a sum is the wanted one
  - neighbours -> their-path -> interference
  - noise -> nope -> ser
sweep:
  interference.gainDb: { from: -12, to: 0, step: 3 }
stop: { errors: 1000, frames: 1000 }
