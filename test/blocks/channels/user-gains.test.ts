import { expect, test } from 'vitest';
import { symbols, toDb, userGains } from 'rxsdr';
import { collect, expectRatio, mean } from '../../support/frames.js';

async function gainsDb(params, users = 1000, count = 10) {
  const frames = await collect(symbols({ users }).pipe(userGains(params)), count);
  return frames.flatMap(({ gains }) => Array.from(gains, toDb));
}

const cell = { cellRadiusM: 200, minDistanceM: 50, pathLossExponent: 3 };

test('a cell drop is uniform over the ring, with 0 dB at its edge', async () => {
  const distances = (await gainsDb(cell)).map((db) => 200 * 10 ** (-db / 30));
  expectRatio([Math.min(...distances), Math.max(...distances)], [50, 200], 0.005);
  const radii = [100, 150, 180];
  const within = radii.map((radius) => mean(distances.map((distance) => Number(distance < radius))));
  expectRatio(
    within,
    radii.map((radius) => (radius ** 2 - 50 ** 2) / (200 ** 2 - 50 ** 2)),
    0.06,
  );
});

test('shadowing adds to a drop without moving its users', async () => {
  const [plain, shadowed] = await Promise.all([gainsDb(cell), gainsDb({ ...cell, shadowingDb: 8 })]);
  expectRatio(Math.sqrt(mean(shadowed.map((db, i) => (db - plain[i]) ** 2))), 8, 0.025);
});

test.each([
  [{ powerControl: 1 }, [0, 0, 0]],
  [{ powerControl: 0.25 }, [-15, 3, 30]],
  [{ powerControl: 1, controlRangeDb: 10 }, [-10, 0, 30]],
])('power control %j leaves %j of −20, 4 and 40 dB', async (control, expected) => {
  const left = await gainsDb({ gainsDb: [-20, 4, 40], ...control }, 3, 1);
  expect(left).toEqual(expected.map((db) => expect.closeTo(db, 5)));
});

test.each([
  [{ ...cell, spreadDb: 3 }, 'exactly one of'],
  [{ powerControl: 1 }, 'exactly one of'],
  [{ cellRadiusM: 5 }, "beyond the cell's radius"],
  [{ cellRadiusM: 1e8, pathLossExponent: 4 }, 'raise `minDistanceM`'],
])('%j is refused', (params, reason) => {
  expect(() => userGains(params)).toThrow(reason);
});
