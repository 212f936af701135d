import { plain, type Constellation, type Kernels } from '../../../src/api.js';
import { dot, indices, times } from '../shared/vectors.plain.js';
import { bestScale, isAmbiguous } from './amplitude.js';
import type { Interferers } from './interferers.js';
import type { Link } from './link.js';
import { Streams } from './streams.js';
import { untangle } from './untangle.js';

/** The share of the old prior that an iteration keeps. */
const damping = 0.8;
/** Where no antenna is spare, the guesses of the noise's share of y that the fit starts from. */
const [usualNoise, lowNoise] = [0.03, 0.001];

/** Fits the amplitude and the blurs before any prior is built on them. */
function calibrate(streams: Streams): void {
  const { fit, link, constellation, heard, leaks } = streams;
  // Over many columns, y's energy has already given the power.
  if (link.carriers * link.length < 32 || streams.noise.guessed) {
    streams.weigh();
    fit.toPower();
  }
  if (isAmbiguous(constellation, link.carriers * link.length * link.users)) {
    const precisions = heard[1].map((variance, i) => fit.amplitude ** 2 / (variance + leaks[1][i]));
    fit.amplitude *= bestScale(streams.symbols(), precisions, constellation);
  }
  streams.weigh();
  fit.toConstellation();
}

function iterate(streams: Streams, iterations: number): Streams {
  for (let iteration = 1; iteration <= iterations && streams.observe(); iteration++) {
    if (iteration === 1) calibrate(streams);
    if (streams.weigh(damping)) streams.fit.toConstellation();
    streams.noise.refit();
    if (iteration % 3 === 0 && iteration < iterations - 1) untangle(streams);
  }
  return streams;
}

/** The energy of y that the decisions x explain at their best amplitude: (Re xᴴHᴴy)²/‖Hx‖². */
function explained(streams: Streams): number {
  const { kernels, constellation, link } = streams;
  const { carriers, users, length, width } = link;
  const decisions = kernels.decide(streams.symbols(), constellation).values;
  let [overlap, energy] = [0, 0];
  for (const column of indices(carriers * length)) {
    const x = plain.part(plain.part(decisions, column, width), 0, users);
    overlap += dot(x, plain.part(link.matched, column, width))[0];
    energy += dot(x, times(plain.part(link.gram, Math.floor(column / length), users * users), x))[0];
  }
  return overlap ** 2 / energy;
}

/** Expectation propagation on one frame, with the powers fitted along the way. */
export function propagate(
  kernels: Kernels,
  link: Link,
  constellation: Constellation,
  interferers: Interferers | undefined,
  iterations: number,
): Streams {
  const from = (noiseShare: number) =>
    iterate(new Streams(kernels, link, constellation, interferers, noiseShare), iterations);
  const first = from(usualNoise);
  // A few symbols and no spare antenna say too little to correct a guess of the noise that is far too high.
  const few = first.noise.guessed && link.carriers * link.length * link.users <= 8;
  if (!few || first.noise.mean < 3 * lowNoise) return first;
  const second = from(lowNoise);
  return explained(second) > explained(first) ? second : first;
}
