import type { Planes } from '../../../src/api.js';
import { widthOf } from './layout.js';

/** The estimate (K×U×T) without the leaks and times `unit`, and each stream's variance averaged over time (K×U). */
export function gather(
  estimate: Planes,
  variances: Float32Array,
  heard: Planes,
  heardVariances: Float32Array,
  leaks: Planes,
  leakVariances: Float32Array,
  unit: number,
  carriers: number,
  users: number,
  length: number,
): void {
  for (let stream = 0; stream < carriers * users; stream++) {
    let variance = 0;
    for (let time = 0; time < length; time++) {
      const i = (Math.floor(stream / users) * length + time) * widthOf(users) + (stream % users);
      estimate.re[stream * length + time] = unit * (heard.re[i] - leaks.re[i]);
      estimate.im[stream * length + time] = unit * (heard.im[i] - leaks.im[i]);
      variance += heardVariances[i] + leakVariances[i];
    }
    variances[stream] = variance / length;
  }
}
