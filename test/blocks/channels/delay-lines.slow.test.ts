// The statistics of `tdl` and `cdl`, against the tables and closed forms.
import { lastValueFrom, map, of, take, toArray } from 'rxjs';
import {
  awgn,
  cdl,
  complexArray,
  errors,
  lmmse,
  ofdmDemodulator,
  ofdmEstimator,
  ofdmModulator,
  ofdmSync,
  symbols,
  tdl,
  userGains,
} from 'rxsdr';
import { describe, expect, test } from 'vitest';
import { cdlModels, cdlProfiles, rayOffsets } from '../../../blocks/channels/cdl/tables.js';
import { tdlModels, tdlProfiles } from '../../../blocks/channels/tdl/tables.js';
import { applied, collect, expectSamples, mean } from '../../support/frames.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const radians = (degrees) => (degrees * Math.PI) / 180;
const symbolSeconds = 15 / 14 / 30_000;
const ones = (shape) => complexArray(shape, new Float32Array(shape[0] * shape[1] * shape[2]).fill(1));

/** What the channel makes of a constant. */
const answers = (channel, shape, count) =>
  collect(
    symbols().pipe(
      map((frame) => ({ ...frame, signal: ones(shape) })),
      channel,
    ),
    count,
  );

/** Σ weight·exp(j·angle). */
const phasorSum = (terms) =>
  [Math.cos, Math.sin].map((part) => sum(terms.map(([weight, angle]) => weight * part(angle))));

/** The mean of a[i + step]·conj(a[i]) over the arrays, and over the i that `takes`. */
function correlation(arrays, step, takes) {
  let [re, im, count] = [0, 0, 0];
  for (const a of arrays) {
    for (let i = 0; i + step < a.re.length; i++) {
      if (!takes(i)) continue;
      re += a.re[i + step] * a.re[i] + a.im[i + step] * a.im[i];
      im += a.im[i + step] * a.re[i] - a.re[i + step] * a.im[i];
      count++;
    }
  }
  return [re / count, im / count];
}

// Each estimate has 4000 independent draws or more, so its deviation is at most 0.016.
function expectNear([re, im], [wantedRe, wantedIm], scale = 1) {
  expect(
    Math.hypot(scale * re - wantedRe, scale * im - wantedIm),
    `${[scale * re, scale * im]} against ${[wantedRe, wantedIm]}`,
  ).toBeLessThan(0.05);
}

function sharesOf({ powersDb, directDb = -Infinity }) {
  const total = sum([...powersDb, directDb].map((db) => 10 ** (db / 10)));
  return { scattered: powersDb.map((db) => 10 ** (db / 10) / total), direct: 10 ** (directDb / 10) / total };
}

function besselJ0(x) {
  let [term, total] = [1, 1];
  for (let k = 1; k < 40; k++) total += term *= -((x / 2 / k) ** 2);
  return total;
}

const lines = [
  ...tdlModels.map((model) => ['tdl', model, tdl, tdlProfiles[model]]),
  ...cdlModels.map((model) => ['cdl', model, cdl, cdlProfiles[model]]),
];

describe.each(lines)('%s %s', (type, model, block, profile) => {
  const { scattered, direct } = sharesOf(profile);
  const unit = profile.inNanoseconds ? 1 : 300;

  test('has the delay spread of its name', () => {
    const moment = (order) => sum(scattered.map((share, n) => share * profile.delays[n] ** order));
    const named = profile.inNanoseconds ? Number(model.slice(1)) : 1;
    expect(Math.sqrt(moment(2) - moment(1) ** 2) / named).toBeCloseTo(1, 1);
  });

  test('has unit power, the frequency correlation of its taps, and their K factor', async () => {
    const params = { model, antennas: 1, subcarrierSpacingHz: 400_000, ...(unit > 1 && { delaySpreadNs: unit }) };
    const channels = (await answers(block(params), [6, 40, 1], 100)).map(({ channel }) => channel);
    for (const step of [0, 1, 2, 5]) {
      const taps = scattered.map((share, n) => [share, -2e-9 * Math.PI * step * 400_000 * unit * profile.delays[n]]);
      expectNear(
        correlation(channels, 40 * step, () => true),
        phasorSum([[direct, 0], ...taps]),
      );
    }
    // E|h|⁴ is 2 less the squared power of each wave of fixed amplitude: for Rice's distribution, 2 − (K/(K + 1))².
    const fixed = direct ** 2 + (type === 'cdl' ? sum(scattered.map((share) => share ** 2 / 20)) : 0);
    const powers = channels.flatMap(({ re, im }) => [...re].map((value, i) => value ** 2 + im[i] ** 2));
    const kurtosis = mean(powers.map((power) => power ** 2)) / mean(powers) ** 2;
    expect(Math.abs(kurtosis - (2 - fixed))).toBeLessThan(direct ? 0.02 : 0.1);
  });
});

test('the K factors of the first taps are those that TR 38.901 states', () => {
  for (const { D, E } of [tdlProfiles, cdlProfiles]) {
    expect([D, E].map(({ directDb, powersDb }) => (directDb - powersDb[0]).toFixed(1))).toEqual(['13.3', '22.0']);
  }
});

test.each(tdlModels)("tdl %s moves as Clarke's model says", async (model) => {
  const { direct } = sharesOf(tdlProfiles[model]);
  const frames = await answers(tdl({ model, antennas: 40, dopplerHz: 600 }), [1, 1, 49], direct ? 100 : 110);
  for (const lag of [6, 18, 48]) {
    const turn = 2 * Math.PI * 600 * lag * symbolSeconds;
    const wanted = phasorSum([
      [(1 - direct) * besselJ0(turn), 0],
      [direct, 0.7 * turn],
    ]);
    expectNear(
      correlation(
        frames.map(({ signal }) => signal),
        lag,
        (i) => i % 49 === 0,
      ),
      wanted,
      40,
    );
  }
});

test.each([
  ['A', 'low', 0],
  ['A', 'high', 0.9],
  ['C300', 0.1, 0.1],
  ['D', 0.3, 0.3],
  ['E', 'low', 0],
  ['B', 1, 1],
])('the antennas of tdl %s correlate as %s says', async (model, level, alpha) => {
  const frames = await answers(tdl({ model, antennas: 5, correlation: level }), [1, 100, 1], 40);
  for (const step of [0, 1, 2, 4]) {
    const found = correlation(
      frames.map(({ channel }) => channel),
      100 * step,
      (i) => i < 100,
    );
    expectNear(found, [alpha ** ((step / 4) ** 2), 0], 5);
  }
});

/** The mean of exp(2πj·cycles(azimuth, zenith)) over a model's waves. */
function overRays(profile, end, cycles) {
  const { scattered, direct } = sharesOf(profile);
  const [azimuth, zenith] = [profile[`${end}Azimuth`], profile[`${end}Zenith`]];
  const angleAt = (n, a, z) =>
    2 *
    Math.PI *
    cycles(radians(azimuth.centres[n] + azimuth.spread * a), radians(zenith.centres[n] + zenith.spread * z));
  const rays = scattered.flatMap((share, n) =>
    rayOffsets.flatMap((a) => rayOffsets.map((z) => [share / 400, angleAt(n, a, z)])),
  );
  return phasorSum([[direct, angleAt(0, 0, 0)], ...rays]);
}

describe.each(cdlModels)('cdl %s', (model) => {
  const profile = cdlProfiles[model];

  test('correlates across its panel as its angles of departure say', async () => {
    const frames = await answers(cdl({ model, rows: 2, columns: 4, anglesDeg: 25 }), [1, 40, 1], 100);
    for (const [row, column] of [
      [0, 1],
      [0, 3],
      [1, 0],
      [1, 2],
    ]) {
      const cycles = (azimuth, zenith) =>
        (column * Math.sin(zenith) * Math.sin(azimuth + radians(25)) + row * Math.cos(zenith)) / 2;
      const found = correlation(
        frames.map(({ channel }) => channel),
        40 * (4 * row + column),
        (i) => i < 40,
      );
      expectNear(found, overRays(profile, 'station', cycles), 8);
    }
  });

  test('moves as its angles of arrival say', async () => {
    const moving = cdl({
      model,
      antennas: 1,
      speedKmh: 216,
      carrierHz: 2.99792458e9,
      subcarrierSpacingHz: 30_000,
      headingsDeg: 40,
    });
    const sent = complexArray([1, 1, 13], new Float32Array(13).fill(1));
    const frames = await collect(
      symbols().pipe(
        map((frame) => ({ ...frame, signal: sent })),
        moving,
      ),
      2500,
    );
    for (const lag of [4, 12]) {
      const cycles = (azimuth, zenith) =>
        600 * lag * symbolSeconds * Math.sin(zenith) * Math.cos(azimuth - radians(40));
      expectNear(
        correlation(
          frames.map(({ signal }) => signal),
          lag,
          () => true,
        ),
        overRays(profile, 'user', cycles),
      );
    }
  });

  test('has two polarizations that correlate as its cross-polarization says', async () => {
    const channels = (await answers(cdl({ model, columns: 1, polarizations: 2 }), [1, 40, 1], 100)).map(
      ({ channel }) => channel,
    );
    const { direct } = sharesOf(profile);
    const leaked = (1 - direct) * 10 ** (-profile.crossPolarizationDb / 10);
    expectNear(
      correlation(channels, 0, () => true),
      [1, 0],
      2,
    );
    expectNear(
      correlation(channels, 40, () => true),
      [(1 - leaked) / (1 + leaked), 0],
      2,
    );
  });
});

describe.each([
  ['tdl', tdl, { dopplerHz: 500 }],
  ['cdl', cdl, { speedKmh: 150 }],
])('%s', (_, block, moving) => {
  test('gives the channel at the start of the frame, with the gains', async () => {
    const sent = symbols({ carriers: 3, length: 20 }).pipe(map((frame) => ({ ...frame, signal: ones([3, 1, 20]) })));
    const [[plain], [gained]] = await Promise.all(
      [0, 20].map((gainsDb) =>
        collect(sent.pipe(userGains({ gainsDb }), block({ antennas: 2, ...moving }, { name: 'h' })), 1),
      ),
    );
    const first = (plane) => gained.signal[plane].filter((_, i) => i % 20 === 0);
    expectSamples(gained.channel, complexArray([3, 2, 1], first('re'), first('im')), 1e-6);
    expect(gained.channel.re[0] / plain.channel.re[0]).toBeCloseTo(10, 4);
    expect(gained.signal.re[19]).not.toBeCloseTo(gained.signal.re[0], 2);
  });

  test('gives a tone on time samples what it gives that carrier, however the stream is cut', async () => {
    const [sampleRateHz, carrier, spacingHz, length] = [14 * 64_000, 7, 30_000, 600];
    const params = { model: 'C', antennas: 2, delaySpreadNs: 1000, ...moving };
    const angles = Array.from({ length }, (_, n) => (2 * Math.PI * carrier * spacingHz * n) / sampleRateHz);
    const cutAt = (edges) =>
      edges.slice(1).map((end, index) => {
        const [re, im] = [Math.cos, Math.sin].map((part) => angles.slice(edges[index], end).map(part));
        return { index, streamStart: edges[index], sampleRateHz, signal: complexArray([1, 1, re.length], re, im) };
      });
    const firstAntenna = async (edges) => {
      const cuts = await lastValueFrom(of(...cutAt(edges)).pipe(block(params), toArray()));
      const [re, im] = ['re', 'im'].map((plane) =>
        cuts.flatMap(({ signal }) => [...signal[plane].subarray(0, signal.shape[2])]),
      );
      return complexArray([1, 1, length], re, im);
    };
    const whole = await firstAntenna([0, length]);
    expectSamples(await firstAntenna([0, 1, 2, 9, 300, length]), whole, 1e-5);

    // A symbol time is 32 samples here.
    const { signal: grid } = await applied(block(params), { streamStart: 0, signal: ones([16, 1, 18]) });
    for (const time of [2, 9, 17]) {
      const [at, n] = [(8 + carrier) * 2 * 18 + time, 32 * time];
      const wanted = phasorSum([
        [grid.re[at], angles[n]],
        [grid.im[at], angles[n] + Math.PI / 2],
      ]);
      expect(Math.hypot(whole.re[n] - wanted[0], whole.im[n] - wanted[1])).toBeLessThan(2e-3);
    }
  });

  test('carries an OFDM burst', async () => {
    const channel = block({ model: 'B', antennas: 8, delaySpreadNs: 50, subcarrierSpacingHz: 312_500 });
    const air = symbols({ users: 2, carriers: 48, length: 4, modulation: '16qam' }).pipe(
      ofdmModulator({ preset: '802.11' }),
      channel,
      awgn({ snrDb: 35 }),
    );
    const { symbolErrors, symbols: count } = await lastValueFrom(
      air.pipe(take(20), ofdmSync(), ofdmDemodulator(), ofdmEstimator(), lmmse(), errors()),
    );
    expect([count, symbolErrors]).toEqual([20 * 2 * 48 * 4, 0]);
  });
});

test('parameters that do not go together are refused', () => {
  expect(() => tdl({ model: 'A30', antennas: 2, delaySpreadNs: 100 })).toThrow('in its name');
  expect(() => tdl({ antennas: 2, correlation: 'hihg' })).toThrow('low, medium, high');
  expect(() => cdl({})).toThrow('give `antennas`');
  expect(() => cdl({ antennas: 6, rows: 2, polarizations: 2 })).toThrow('make 8 antennas, not 6');
});
