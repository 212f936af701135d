import { defineBlock, type ComplexArray } from '../../src/api.js';
import { bounded, iterations, matchesChannel, outputs } from './shared/common.js';
import { equalizeInDoublePrecision } from './shared/double-precision.js';

function energy({ re, im, shape }: ComplexArray, carrier: number): number {
  const size = shape[1] * shape[2];
  let total = 0;
  for (let i = carrier * size; i < (carrier + 1) * size; i++) total += re[i] ** 2 + im[i] ** 2;
  return total;
}

export const nopeCg = defineBlock({
  type: 'nope-cg',
  category: 'equalizer',
  summary: 'The nonparametric equalizer for real channels.',
  doc: 'Minimises ‖y − Hx‖² + λ‖x‖², with λ estimated from the residual.',
  params: { iterations },
  needs: ['signal', 'channel'],
  gives: outputs,
  shape: matchesChannel,
  process({ signal, channel }, { kernels }) {
    const [carriers, antennas, users] = channel.shape;
    const output = { estimate: kernels.multiplyAdjoint(channel, signal), variance: kernels.real(carriers * users) };
    const solve = (k: number, signalPower: number, noisePower: number) =>
      equalizeInDoublePrecision(output, k, { channel, signal, signalPower, noisePower }, noisePower / signalPower);
    for (let k = 0; k < carriers; k++) solve(k, 1, (1e-4 * energy(channel, k)) / users);
    const residual = kernels.add(signal, kernels.multiply(channel, output.estimate), -1);
    for (let k = 0; k < carriers; k++) {
      const noisePower = bounded(energy(residual, k) / (signal.shape[2] * Math.max(antennas - users, 1)));
      solve(k, energy(signal, k) / (signal.shape[2] * energy(channel, k)) || 1, noisePower);
    }
    return output;
  },
});
