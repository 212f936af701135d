/** Q(√(2·Eb/N0)) is 1e-3 where the argument is 3.090232. */
export const qpskEbN0Db = 10 * Math.log10(3.090232 ** 2 / 2);

export const awgnLink = (seed, length, frames, snrsDb = [6, 8, 10, 12]) => ({
  seed,
  blocks: {
    tx: { type: 'symbols', length },
    noise: { type: 'awgn' },
    direct: { type: 'direct' },
    ser: { type: 'errors' },
  },
  connect: ['tx -> noise -> direct -> ser'],
  sweep: { 'noise.snrDb': snrsDb },
  stop: { frames },
});
