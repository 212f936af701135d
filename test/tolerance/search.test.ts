import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Effort } from '../../src/tolerance/effort.js';
import { coarseLevels } from '../../src/tolerance/range.js';
import { limitsOf, nextLevels, verdictOf } from '../../src/tolerance/search.js';

const target = 0.01;

/** Searches a known curve, whose measurements have 100 symbols a frame and no sampling error. */
function search(range, serAt, stop = { frames: 8192 }) {
  const effort = new Effort(stop, target);
  const measured = new Map();
  let spent = 0;
  for (let levels = coarseLevels(range); ;) {
    for (const level of new Set(levels)) {
      const frames = measured.has(level) ? effort.after(measured.get(level)) : effort.first;
      const errors = Math.round(Math.min(serAt(level), 1) * 100 * frames);
      const value = errors / (100 * frames);
      const spread = Math.exp(2 / Math.sqrt(errors));
      const interval = errors ? [value / spread, value * spread] : [0, 3.7 / frames];
      measured.set(level, { level, frames, errors, value, interval, verdict: verdictOf(interval, target) });
      spent += frames;
    }
    const measurements = [...measured.values()].toSorted((a, b) => a.level - b.level);
    levels = nextLevels(range, measurements, (one) => effort.after(one) > one.frames);
    if (levels.length === 0) return { limits: limitsOf(range, measurements, target), measurements, spent };
  }
}

const linear = (from, to) => ({ key: 'a.b', from, to, scale: 'linear' });

test('the limit brackets the crossing of any rising or falling curve, closely', () => {
  const real = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.property(real(1, 9), real(0.5, 50), fc.constantFrom(1, -1), (crossing, slope, sign) => {
    const { limits, measurements } = search(linear(0, 10), (x) => target * Math.exp(sign * slope * (x - crossing)));
    expect(limits).toMatchObject([{ outcome: 'found', worse: sign > 0 ? 'higher' : 'lower' }]);
    const [{ level, missesAt, estimate }] = limits;
    expect(sign * (crossing - level)).toBeGreaterThan(0);
    expect(sign * (missesAt - crossing)).toBeGreaterThan(0);
    expect(Math.abs(missesAt - level)).toBeLessThan(0.3);
    expect(Math.abs(estimate - crossing)).toBeLessThan(0.05);
    expect(measurements.length).toBeLessThan(25);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a valley has a limit on each side', () => {
  const { limits } = search(linear(-7, 20), (x) => target * (x > 0 ? x / 1.2 : x / 0.5) ** 4);
  expect(limits).toMatchObject([
    { worse: 'lower', estimate: expect.closeTo(-0.5, 1) },
    { worse: 'higher', estimate: expect.closeTo(1.2, 1) },
  ]);
});

test.each([linear(0, 0.5), { ...linear(1e-7, 0.5), scale: 'log' }])(
  'a crossing far below the top of the range is resolved ($scale)',
  (range) => {
    const [{ level, missesAt }] = search(range, (x) => target * (x / 2e-5) ** 3).limits;
    expect(level).toBeLessThan(2e-5);
    expect(missesAt / level).toBeLessThan(1.07);
  },
);

test('whole numbers end as neighbours, and a level without errors gets the frames to prove itself', () => {
  const { limits, measurements } = search({ ...linear(1, 100), scale: 'integer' }, (x) => (x < 37 ? 0.2 : 0), {
    frames: 50,
  });
  expect(limits).toEqual([{ outcome: 'found', worse: 'lower', level: 37, missesAt: 36, estimate: 37 }]);
  expect(measurements.filter(({ frames }) => frames > 50).map(({ level }) => level)).toEqual([37]);
});

test.each([
  ['always', () => 0],
  ['always', (x) => 0.001 * x],
  ['never', (x) => 0.02 + x],
  ['undecided', () => target],
])('a range without a crossing is `%s`', (outcome, serAt) => {
  expect(search(linear(0, 1), serAt).limits).toEqual([
    { outcome, worse: null, level: null, missesAt: null, estimate: null },
  ]);
});

test('a rate below the target does not count while its interval holds the target', () => {
  const { limits } = search(linear(0, 1), (x) => 0.009 + x ** 4, { frames: 32 });
  expect(limits).toMatchObject([{ outcome: 'undecided', worse: 'higher', level: null, missesAt: expect.any(Number) }]);
});

test('a rule on errors spares frames', () => {
  const spent = (stop) => search(linear(0, 10), (x) => target * Math.exp(x - 5), stop).spent;
  expect(spent({ frames: 8192, errors: 100 })).toBeLessThan(spent({ frames: 8192 }) / 4);
});
