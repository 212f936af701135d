# yaml-language-server: $schema=../schema/flowgraph.schema.json
# A pulse-shaped link whose receiver knows neither the symbol clock nor the carrier, which is 1% of the symbol rate off.
# The report draws the AWGN formula beside the error rate:
#   rxsdr run single-carrier --out link
# Each frame is a burst, so it runs on every core. For one stream, and for 16-QAM:
#   rxsdr run single-carrier --set tx.continuous=true --set tx.modulation=16qam --set noise.snrDb=17.6
version: 1
name: Single carrier
seed: 1
blocks:
  tx:       { type: symbols, modulation: qpsk, length: 8192, continuous: false }
  shape:    { type: pulse-shape, samplesPerSymbol: 4 }
  delay:    { type: delay, samples: 1.7 }
  clock:    { type: clock-offset, ppm: 100 }
  carrier:  { type: frequency-offset, cyclesPerSample: 0.0025 }
  noise:    { type: awgn, snrDb: 10 }
  receiver: { type: psk-receiver }
  ser:      { type: errors }
connect:
  - tx -> shape -> delay -> clock -> carrier -> noise -> receiver -> ser
sweep:
  noise.snrDb: { from: 6, to: 12, step: 1 }
stop: { frames: 40 }
