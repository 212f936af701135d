# yaml-language-server: $schema=../schema/flowgraph.schema.json
# A jammer of growing power, from a direction that nobody knows. `lmmse` and `ep` are told the true signal and noise powers,
# and lose the link. `nope-ep` is told nothing, finds the jammer, and goes on as if it were not there.
version: 1
name: A jammer that nobody announced
seed: 1
blocks:
  tx:      { type: symbols, users: 8, modulation: 16qam, length: 100 }
  channel: { type: rayleigh, antennas: 32 }
  jammer:  { type: jammer, powerDb: 20 }
  noise:   { type: awgn, snrDb: 18 }
  lmmse:   { type: lmmse }
  ep:      { type: ep }
  nope-ep: { type: nope-ep }
  ser:     { type: errors }
  found:   { type: findings }
connect:
  - tx -> channel -> jammer -> noise -> lmmse -> ser
  - noise -> ep -> ser
  - noise -> nope-ep -> ser
  - nope-ep -> found
sweep:
  jammer.powerDb: { from: -30, to: 30, step: 10 }
stop: { frames: 100 }
