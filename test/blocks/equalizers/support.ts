import { complexArray } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';

export const scaled = ({ shape, re, im }, factor = 1) =>
  complexArray(shape, ...[re, im].map((plane) => Float32Array.from(plane, (value) => value * factor)));

/** The blocks up to the noise for a Rayleigh link. */
export const link = (antennas, users, { correlation = 0, spreadDb = 0, ...sent } = {}) => ({
  tx: { type: 'symbols', users, ...sent },
  gains: { type: 'user-gains', spreadDb },
  channel: { type: 'rayleigh', antennas, correlation },
});

/** The SER of each type of equalizer on the same frames. */
export async function serOf(chain, snrDb, frames, types) {
  const equalizers = Object.fromEntries(types.map((type) => [type, { type }]));
  const { points } = await runFlowgraph({
    blocks: { ...chain, noise: { type: 'awgn', snrDb }, ...equalizers, ser: { type: 'errors' } },
    connect: [[...Object.keys(chain), 'noise'].join(' -> '), ...types.map((type) => `noise -> ${type} -> ser`)],
    stop: { frames },
  });
  return types.map((type) => points[0].sinks.ser[type].ser);
}

/** For each user, the measured error variance over the reported one. */
export function calibration(frames) {
  const [, users, length] = frames[0].estimate.shape;
  const [measured, reported] = [new Float64Array(users), new Float64Array(users)];
  for (const { estimate, variance, symbols } of frames) {
    estimate.re.forEach((re, i) => {
      const row = Math.floor(i / length);
      measured[row % users] += (re - symbols.values.re[i]) ** 2 + (estimate.im[i] - symbols.values.im[i]) ** 2;
      reported[row % users] += variance[row];
    });
  }
  return measured.map((sum, user) => sum / reported[user]);
}
