import { matrix, type ComplexArray, type Kernels } from '../../../src/api.js';
import { total } from '../shared/vectors.plain.js';
import { posteriorMean } from './posterior-mean.plain.js';

interface Context {
  readonly kernels: Kernels;
  readonly warn: (message: string) => void;
}

/** The squared singular values of every carrier's H, y's energy along each, and y's energy where H does not reach. */
function modesOf(context: Context, channel: ComplexArray, signal: ComplexArray) {
  const [H, y] = [matrix(context, channel), matrix(context, signal)];
  const { Q, R } = H.qr();
  const inside = Q.H.times(y);
  const { values, vectors } = R.times(R.H).eigen();
  return {
    gains: values.toReal().map((gain) => Math.max(gain, 0)),
    energies: vectors.H.times(inside).squaredNorm('columns').toReal(),
    outside: H.rows > H.columns ? total([...y.minus(Q.times(inside)).squaredNorm().toReal()]) : 0,
  };
}

/**
 * One Ex and one N0 for all carriers, at the posterior mean of log(N0/Ex) for Gaussian symbols. Gives nothing where H or y
 * is all zero.
 */
export function pooledPowers(context: Context, channel: ComplexArray, signal: ComplexArray) {
  const { gains, energies, outside } = modesOf(context, channel, signal);
  const [samples, length] = [signal.re.length, signal.shape[2]];
  const level = total([...gains]) / gains.length;

  function fit(octaves: number) {
    const ratio = level * 2 ** octaves;
    let [weighted, volume, product] = [outside / ratio, 0, 1];
    for (let i = 0; i < gains.length; i++) {
      weighted += energies[i] / (gains[i] + ratio);
      product *= 1 + gains[i] / ratio;
      // One logarithm serves many factors.
      if (product > 1e200) [volume, product] = [volume + Math.log2(product), 1];
    }
    const signalPower = weighted / samples;
    const cost = samples * Math.log2(signalPower * ratio) + length * (volume + Math.log2(product));
    return { signalPower, noisePower: signalPower * ratio, cost };
  }

  // Few carriers show a weak noise, and too small a λ costs more errors than too large a one, so this leans upwards.
  const { signalPower, noisePower } = fit(posteriorMean((octaves) => fit(octaves).cost - 0.25 * octaves));
  return signalPower > 0 && noisePower < Infinity ? { signalPower, noisePower } : undefined;
}
