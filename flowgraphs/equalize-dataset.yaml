# yaml-language-server: $schema=../schema/flowgraph.schema.json
# Equalizes stored frames: y [N,B], H [N,B,U], the sent points x [N,U] and noisePower. To use yours and keep the estimates:
#   rxsdr run equalize-dataset --set data.path=mine.mat --set data.modulation=16qam --inject "nope-cg: save path=out.mat"
# data/frames.npz is simulated, and was made by:
#   rxsdr run nope-vs-lmmse --set tx.users=4 --set channel.antennas=8 --set noise.snrDb=8 --set stop.frames=100 --inject "noise: save path=frames.npz"
version: 1
name: Equalizing a dataset
blocks:
  data:    { type: dataset, path: data/frames.npz, modulation: qpsk }
  lmmse:   { type: lmmse }
  nope-cg: { type: nope-cg }
  ser:     { type: errors }
connect:
  - data -> lmmse -> ser
  - data -> nope-cg -> ser
