// The chains that are timed, from source to error count. peers.py has the same ones.
export const chain = (blocks) => ({ blocks, connect: [Object.keys(blocks).join(' -> ')] });

export const mimo = (equalizer, antennas, symbols, snrDb) =>
  chain({
    tx: { type: 'symbols', ...symbols },
    channel: { type: 'rayleigh', antennas },
    noise: { type: 'awgn', snrDb },
    equalizer: { type: equalizer },
    ser: { type: 'errors' },
  });

export const workloads = {
  nope: { peer: 'NumPy', flowgraph: mimo('nope', 128, { users: 96 }, 10) },
  lmmse: { peer: 'NumPy, LAPACK', flowgraph: mimo('lmmse', 128, { users: 96 }, 10) },
  coherent: { peer: 'NumPy', flowgraph: mimo('lmmse', 64, { users: 16, modulation: '16qam', length: 256 }, 16) },
  small: { peer: 'NumPy', flowgraph: mimo('lmmse', 8, { users: 4, carriers: 256 }, 10) },
  stream: {
    peer: 'GNU Radio',
    flowgraph: chain({
      tx: { type: 'symbols', length: 8192 },
      imbalance: { type: 'iq-imbalance', gainDb: 1, phaseDeg: 5, side: 'rx' },
      offset: { type: 'frequency-offset', cyclesPerSample: 1e-5 / (2 * Math.PI) },
      noise: { type: 'awgn', noisePower: 0.09 },
      equalizer: { type: 'direct' },
      ser: { type: 'errors' },
    }),
  },
};
