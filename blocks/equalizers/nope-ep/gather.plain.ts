import { unknownVariance, type Planes } from '../../../src/api.js';
import { unheard } from './layout.js';
import type { Streams } from './streams.plain.js';

/** The estimate (K×U×T) without the leaks, and each stream's variance averaged over time (K×U), in the frame's own `unit`. */
export function gather(estimate: Planes, variances: Float32Array, streams: Streams, unit: number): void {
  const { heard, leaks, fit } = streams;
  const { carriers, users, length, width } = streams.problem;
  for (let stream = 0; stream < carriers * users; stream++) {
    let mean = 0;
    for (let time = 0; time < length; time++) {
      const i = (Math.floor(stream / users) * length + time) * width + (stream % users);
      estimate.re[stream * length + time] = unit * (heard.re[i] - leaks.re[i]);
      estimate.im[stream * length + time] = unit * (heard.im[i] - leaks.im[i]);
      mean += (heard.variances[i] + leaks.variances[i]) / length;
    }
    const whole = unit ** 2 * (mean + fit.amplitude ** 2 * fit.likelyBlurs[stream % users]);
    variances[stream] = mean < 0.5 * unheard && whole < unknownVariance ? whole : unknownVariance;
  }
}
