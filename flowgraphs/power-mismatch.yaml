# yaml-language-server: $schema=../schema/flowgraph.schema.json
# The receiver is told a wrong signal power. L-MMSE and MMSE-AMP believe it; NOPE and nope-cg never ask.
# Sweep belief.noisePowerDb instead for a wrong noise power.
version: 1
name: A wrong signal power
seed: 1
blocks:
  tx:       { type: symbols, users: 96, modulation: qpsk }
  channel:  { type: rayleigh, antennas: 128 }
  noise:    { type: awgn, snrDb: 12 }
  belief:   { type: mismatch, signalPowerDb: 0 }
  lmmse:    { type: lmmse }
  mmse-amp: { type: mmse-amp }
  nope:     { type: nope }
  nope-cg:  { type: nope-cg }
  ser:      { type: errors }
connect:
  - tx -> channel -> noise -> belief -> lmmse -> ser
  - belief -> mmse-amp -> ser
  - belief -> nope -> ser
  - belief -> nope-cg -> ser
sweep:
  belief.signalPowerDb: { from: -15, to: 15, step: 5 }
stop: { frames: 500 }
