// Where a measured curve passes a level.
import type { ChartPoint } from '../report/plots/spec.js';

export interface Passage {
  /** Null where the curve does not cross, or where a point without errors hides the place. */
  readonly x: number | null;
  /** 95%. An end that lies beyond the measured points is null. */
  readonly interval: readonly [number | null, number | null] | null;
  /** Why there is no `x`, or what else a reader should know. */
  readonly note?: string;
}

interface Sample {
  readonly x: number;
  readonly y: number;
}

/** A scale of y on which the curve is taken to be straight between two points. */
type Scale = (y: number) => number;

const between = (a: Sample, b: Sample, level: number, scale: Scale) =>
  a.y === b.y ? a.x : a.x + ((b.x - a.x) * (scale(level) - scale(a.y))) / (scale(b.y) - scale(a.y));

/** Box and Cox's powers of −ln y. A rate that falls by decades a dB is straight at 1, and one on AWGN near 0. */
const rateScale =
  (power: number): Scale =>
  (y) => {
    const depth = Math.max(-Math.log(y), 1e-3);
    return Math.abs(power) < 1e-9 ? Math.log(depth) : (depth ** power - 1) / power;
  };

/** The likeliest scale for the segment from sample `at` to the next, and two that bound it. A neighbour shows how the curve bends. */
function scalesFor(samples: readonly Sample[], at: number, level: number, log: boolean): Scale[] {
  const [a, b] = [samples[at], samples[at + 1]];
  if (!log) return [(y) => y];
  if (level >= 1 || samples.some(({ y }) => y > 1)) return [Math.log];
  const neighbours = [samples[at - 1], samples[at + 2]].filter((one) => one && one.y > 0 && one.y < 0.9);
  // The higher one has more errors behind it.
  const [third] = neighbours.toSorted((p, q) => q.y - p.y);
  // Near 1, a rate says little about how fast it will fall.
  const least = Math.max(a.y, b.y) > 0.5 ? 0.5 : -1;
  if (!third || !(a.y > 0 && b.y > 0)) return [1, Math.max(least, -0.25), 1].map(rateScale);
  const powers = Array.from({ length: 20 * (1.5 - least) + 1 }, (_, i) => least + i / 20);
  const miss = (power: number) => Math.abs(between(a, b, third.y, rateScale(power)) - third.x);
  const best = powers.reduce((one, other) => (miss(other) < miss(one) ? other : one));
  return [best, best - 0.25, best + 0.25].map(rateScale);
}

const segmentsAcross = (samples: readonly Sample[], level: number) =>
  samples.slice(1).flatMap((b, at) => ((samples[at].y - level) * (b.y - level) <= 0 ? at : []));

export function passageOf(points: readonly ChartPoint[], level: number, log: boolean): Passage {
  const measured = points
    .flatMap(({ x, y, interval }) => (typeof x === 'number' && typeof y === 'number' ? { x, y, interval } : []))
    .toSorted((a, b) => a.x - b.x);
  const segments = segmentsAcross(measured, level);
  const [at] = segments;
  if (at === undefined) {
    const side =
      measured.length < 2 ? 'it has fewer than two points' : `it stays ${measured[0].y > level ? 'above' : 'below'}`;
    return { x: null, interval: null, note: `does not cross: ${side}` };
  }
  const scales = scalesFor(measured, at, level, log);
  const falls = measured[at].y > measured[at + 1].y;

  // The points of a sweep share their draws, so their errors move together, and the curves through the intervals' ends bound the crossing.
  const reach = (side: 0 | 1): number | null => {
    const edge = measured.map(({ x, y, interval }) => ({ x, y: interval?.[falls ? side : 1 - side] ?? y }));
    const across = segmentsAcross(edge, level);
    const segment = side ? across.find((i) => i >= at) : across.findLast((i) => i <= at);
    if (segment === undefined) return null;
    const ends = [edge[segment], edge[segment + 1]];
    if (log && ends.some(({ y }) => y <= 0)) return ends[side].x;
    const places = scales.map((scale) => between(ends[0], ends[1], level, scale));
    return (side ? Math.max : Math.min)(...places);
  };
  const [a, b] = [measured[at], measured[at + 1]];
  if (log && (a.y <= 0 || b.y <= 0)) {
    const note = `a point next to it has no errors; run more frames, or more points between ${a.x} and ${b.x}`;
    return { x: null, interval: [reach(0), reach(1)], note };
  }
  const again = segments.some((other) => other > at + 1 || (other > at && b.y !== level));
  const interval = a.interval && b.interval ? ([reach(0), reach(1)] as const) : null;
  const notes = [
    again && 'it crosses more than once, and this is the first',
    interval?.includes(null) && 'too few errors or points to close the interval',
  ].filter(Boolean);
  return { x: between(a, b, level, scales[0]), interval, ...(notes.length > 0 && { note: notes.join('; ') }) };
}
