import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { awgn, errors, symbols, userGains, zf } from 'rxsdr';
import { channelFile } from 'rxsdr/node';
import { lastValueFrom, take } from 'rxjs';
import { fixture } from '../../formats/arrays/support.js';
import { rxsdrJson } from '../../support/cli.js';
import { lacksPublicData, publicData, scratchFolder } from '../../support/machine.js';
import { fileOf, flowgraphOf, framesOf, tabulate } from '../../support/data-files.js';

const through = (source, params, count = 1) => framesOf(symbols(source).pipe(channelFile(params)), count);

/** Each axis gets a decimal digit, so a value tells where it came from. */
const digits = (shape) => tabulate(shape, (...at) => [Number(at.join('')), 1]);

const columnEnergies = ({ shape: [, antennas, users], re, im }) =>
  Array.from({ length: users }, (_, u) =>
    Array.from({ length: antennas }, (__, b) => re[b * users + u] ** 2 + im[b * users + u] ** 2).reduce(
      (a, b) => a + b,
    ),
  );

describe('axes', () => {
  test('carriers and draws cycle in order, whatever the order of the axes', async () => {
    const path = fileOf({ H: digits([2, 3, 4, 2]) }, 'data.mat');
    const axes = ['user', 'carrier', 'antenna', 'draw'];
    const frames = await through({ users: 2, carriers: 3 }, { path, axes, normalize: 'none' }, 3);
    frames.forEach(({ channel }, n) => {
      expect([...channel.re]).toEqual([...tabulate([3, 4, 2], (k, b, u) => 1000 * u + 100 * k + 10 * b + (n % 2)).re]);
    });
    const narrow = await through({ users: 2 }, { path, axes, normalize: 'none' }, 7);
    expect(narrow.map(({ channel }) => channel.re[0])).toEqual([0, 100, 200, 1, 101, 201, 0]);
  });

  test('without a carrier axis, each carrier is the next draw', async () => {
    const params = { path: fileOf({ H: digits([3, 1]) }), axes: ['draw', 'antenna'], normalize: 'none' };
    const frames = await through({ carriers: 2 }, params, 2);
    expect(frames.flatMap(({ channel }) => [...channel.re])).toEqual([0, 10, 20, 0]);
  });

  test('users are drawn evenly and without replacement, and keep their place over the carriers', async () => {
    const params = {
      path: fileOf({ H: digits([2, 1, 4]) }),
      axes: ['carrier', 'antenna', 'position'],
      normalize: 'none',
    };
    const counts = new Map();
    for (const { channel } of await through({ users: 3, carriers: 2 }, params, 2400)) {
      const [first, second] = [
        channel.re.slice(0, 3).join(),
        channel.re
          .slice(3)
          .map((value) => value - 100)
          .join(),
      ];
      expect(second).toBe(first);
      expect(new Set(channel.re).size).toBe(6);
      counts.set(first, (counts.get(first) ?? 0) + 1);
    }
    expect(counts.size).toBe(24);
    const chiSquare = [...counts.values()].reduce((sum, count) => sum + (count - 100) ** 2 / 100, 0);
    // The 99.9% point for 23 degrees of freedom.
    expect(chiSquare).toBeLessThan(49.7);
  });

  test('axes that share a name merge, and `re-im` joins parts', async () => {
    const path = fileOf({ H: tabulate([2, 2, 1, 2], (a, part, _, b) => 10 * a + b + 100 * part) });
    const axes = ['user', 're-im', 'antenna', 'user'];
    const [{ channel }] = await through({ users: 4 }, { path, axes, normalize: 'none' });
    expect([...channel.re, ...channel.im]).toEqual([0, 1, 10, 11, 100, 101, 110, 111]);
  });

  test('axes of size 1 may be named or not', async () => {
    const dropped = { path: fileOf({ H: digits([3, 2]) }, 'data.mat'), axes: ['antenna', 'user', 'draw'] };
    const unnamed = { path: fileOf({ H: digits([3, 1, 2]) }), axes: ['antenna', 'user'] };
    const assumed = { path: dropped.path };
    for (const params of [dropped, unnamed, assumed]) {
      expect((await through({ users: 2 }, params))[0].channel.shape).toEqual([1, 3, 2]);
    }
  });

  test('a * joins files along a last axis, in natural order', async () => {
    const folder = scratchFolder();
    for (const n of [10, 2, 1]) fileOf({ H: tabulate([2], (b) => n + b / 2) }, `user ${n}.npz`, folder);
    fileOf({ H: digits([5]) }, 'other.npz', folder);
    const params = { path: join(folder, 'user *.npz'), axes: ['antenna', 'user'], normalize: 'none' };
    expect([...(await through({ users: 3 }, params))[0].channel.re]).toEqual([1, 2, 10, 1.5, 2.5, 10.5]);
    await expect(through({}, { ...params, path: join(folder, '*.npz') })).rejects.toThrow(
      /is 2, but that of other.npz is 5/,
    );
    await expect(through({}, { ...params, path: join(folder, '*.mat') })).rejects.toThrow(/no file matches/);
  });
});

describe('scale', () => {
  test.each([1, 1e-200, 1e200])('normalizes a file of size %d', async (scale) => {
    // Squared column norms 2, 0 and 16.
    const path = fileOf({
      H: tabulate([4, 3], (b, u) =>
        [
          [0.5, -0.5],
          [0, 0],
          [0, 2],
        ][u].map((part) => part * scale),
      ),
    });
    for (const [normalize, expected] of [
      ['mean', [1 / 3, 0, 8 / 3]],
      ['user', [1, 0, 1]],
    ]) {
      const [{ channel }] = await through({ users: 3 }, { path, normalize });
      columnEnergies(channel).forEach((energy, u) => expect(energy).toBeCloseTo(expected[u], 5));
    }
  });

  test('y is H·D·x, and the channel holds the gains', async () => {
    const H = tabulate([3, 2], (b, u) => [b + 1, u - b]);
    const file = channelFile({ path: fileOf({ H }), normalize: 'none' });
    const [{ signal, channel, symbols: sent }] = await framesOf(
      symbols({ users: 2 }).pipe(userGains({ gainsDb: [0, 20] }), file),
      1,
    );
    const x = sent.values;
    for (let b = 0; b < 3; b++) {
      const sum = (term) => term(0, H.re[2 * b], H.im[2 * b]) + term(1, 10 * H.re[2 * b + 1], 10 * H.im[2 * b + 1]);
      expect(signal.re[b]).toBeCloseTo(
        sum((u, re, im) => re * x.re[u] - im * x.im[u]),
        4,
      );
      expect(signal.im[b]).toBeCloseTo(
        sum((u, re, im) => re * x.im[u] + im * x.re[u]),
        4,
      );
      expect(channel.re[2 * b + 1]).toBeCloseTo(10 * (b + 1), 4);
    }
  });
});

describe('coverage', () => {
  async function pointOf(channel, snrDb, frames) {
    const blocks = {
      tx: { type: 'symbols', length: 20 },
      channel: { type: 'channel-file', normalize: 'none', ...channel },
      noise: { type: 'awgn', noisePower: 10 ** (-snrDb / 10) },
      zf: 'zf',
      ser: 'errors',
    };
    const graph = { blocks, connect: ['tx -> channel -> noise -> zf -> ser'], stop: { frames } };
    const [{ sinks, warnings }] = (await rxsdrJson(['run', flowgraphOf(graph), '--workers', '1'])).points;
    return { ser: sinks.ser.zf.ser, said: warnings.map(({ message }) => message).join() };
  }

  test('a track warns unless the run covers it evenly', async () => {
    // QPSK at 0 dB loses 2Q(1) − Q(1)² = 0.292 of its symbols, and at 20 dB none.
    const track = { path: fileOf({ H: tabulate([400, 1], (n) => (n < 200 ? 10 : 1)) }), axes: ['draw', 'antenna'] };
    expect(await pointOf(track, 0, 200)).toEqual({ ser: 0, said: expect.stringContaining('`stop.frames` to 400') });
    expect(await pointOf(track, 0, 800)).toEqual({ ser: expect.closeTo(0.146, 1.7), said: '' });
  });

  test('blocked positions are named, and can be left out', async () => {
    const H = tabulate([2, 6], (b, p) => (p % 3 ? 10 * p + b : 0));
    const blocked = { path: fileOf({ H }), axes: ['antenna', 'position'], normalize: 'none' };
    expect((await pointOf(blocked, 40, 10)).said).toMatch(/2 of the file's 6 .*`skipBlocked: true`/);
    const [{ channel }] = await through({ users: 4 }, { ...blocked, skipBlocked: true });
    expect([...channel.re.toSorted()]).toEqual([10, 11, 20, 21, 40, 41, 50, 51]);
  });

  test('so can the draws with a blocked user', async () => {
    const path = fileOf({ H: tabulate([2, 3, 1], (u, d) => (u === 1 && d === 1 ? 0 : 10 * d + u + 1)) });
    const params = { path, axes: ['user', 'draw', 'antenna'], normalize: 'none', skipBlocked: true };
    const frames = await through({ users: 2 }, params, 3);
    expect(frames.flatMap(({ channel }) => [...channel.re])).toEqual([1, 2, 21, 22, 1, 2]);
  });

  test('a stream meets one channel, however it is cut', async () => {
    const params = { path: fileOf({ H: digits([3, 2, 9]) }), axes: ['draw', 'antenna', 'position'] };
    const channelsOf = async (length) =>
      (await through({ users: 2, continuous: true, length }, params, 12 / length)).map(
        ({ channel }) => `${channel.re}`,
      );
    expect(new Set([...(await channelsOf(2)), ...(await channelsOf(12))]).size).toBe(1);
  });
});

describe('refusals', () => {
  const path = fixture('v7.mat');
  test.each([
    [{}, {}, /`H` is 2×3×4, and its axes are not clear.*The file holds H \(2×3×4 complex float64\), s\.G \(3×2/],
    [{}, { axes: ['antenna', 'user'] }, /`axes` has 2 names.*The file holds/],
    [{ users: 3 }, { variable: 's.G' }, /its axes are not clear/],
    [{ users: 2 }, { axes: ['antenna', 'user', 'draw'] }, /2 users, but `H` is read as 2 antennas × 3 users × 4 draws/],
    [{ users: 4 }, { axes: ['antenna', 'position', 'draw'] }, /4 users, but .* 3 positions/],
    [{ users: 2 }, { axes: ['antenna', 'carrier', 'draw'] }, /name a `user` or `position` axis/],
    [{ carriers: 5 }, { axes: ['antenna', 'draw', 'carrier'] }, /5 carriers, but .* 4 carriers/],
    [{}, { axes: ['re-im', 'antenna', 'draw'] }, /in a real array/],
    [{}, { axes: ['user', 'draw'] }, /must include `antenna`/],
    [{}, { axes: ['antenna', 'user', 'position'] }, /both `user` and `position`/],
    [{}, { variable: 'empty' }, /`empty` is empty/],
    [{}, { variable: 'cell' }, /cell array/],
    [{}, { path: fixture('edges.npz'), axes: ['antenna', 'draw'] }, /holed\[1,1\] is NaN/],
    [
      {},
      { path: fixture('edges.npz'), variable: 'tiny', axes: ['antenna'], normalize: 'none' },
      /too small for float32/,
    ],
  ])('%j %j', async (source, params, message) => {
    await expect(async () => through(source, { path, ...params })).rejects.toThrow(message);
  });

  test('an infinity is placed as MATLAB counts', async () => {
    const H = tabulate([3, 2], (b, u) => (b === 2 && u === 0 ? Infinity : 1));
    await expect(through({ users: 2 }, { path: fileOf({ H }, 'data.mat') })).rejects.toThrow('H(3,1) is infinite');
  });

  test('zeros cannot be normalized', async () => {
    await expect(through({}, { path: fileOf({ H: tabulate([2, 1], () => 0) }) })).rejects.toThrow(/all zero/);
  });
});

describe.skipIf(lacksPublicData())('public channels', () => {
  test('Berlin gives the error rates of the NumPy reference', async () => {
    const path = publicData('channels/berlin/BERLIN_UMa_NLOS.mat');
    const flowgraph = flowgraphOf({
      blocks: {
        tx: { type: 'symbols', users: 8 },
        channel: { type: 'channel-file', path, axes: ['antenna', 'position'] },
        noise: { type: 'awgn', snrDb: 15 },
        zf: { type: 'zf' },
        lmmse: { type: 'lmmse' },
        robust: { type: 'nope-robust' },
        ser: { type: 'errors' },
      },
      connect: ['tx -> channel -> noise -> zf -> ser', 'noise -> lmmse -> ser', 'noise -> robust -> ser'],
      stop: { frames: 20_000 },
    });
    const { ser } = (await rxsdrJson(['run', flowgraph])).points[0].sinks;
    for (const [series, expected] of Object.entries({ zf: 0.0673, lmmse: 0.0625, robust: 0.064 })) {
      expect(Math.abs(ser[series].ser / expected - 1), series).toBeLessThan(0.04);
    }
  });

  test.each([
    ['jass/uma_38901.mat', { users: 4 }, { variable: 'UE_channels', axes: ['position', 'antenna'] }],
    ['jass/uma_38901.mat', { users: 4 }, { variable: 'jammer_channels', axes: ['draw', 'antenna', 'user'] }],
    ['kuleuven/channel_measurement_000000.npy', { carriers: 100 }, { axes: ['antenna', 'carrier'] }],
    ['kuleuven/*.npy', { users: 3, carriers: 100 }, { axes: ['antenna', 'carrier', 'user'] }],
  ])('%s carries symbols without error at a high SNR', async (name, source, params) => {
    const channel = channelFile({ path: publicData(`channels/${name}`), normalize: 'user', ...params });
    const result = await lastValueFrom(symbols(source).pipe(take(20), channel, awgn({ snrDb: 70 }), zf(), errors()));
    expect(result).toMatchObject({ symbols: 20 * (source.users ?? 1) * (source.carriers ?? 1), symbolErrors: 0 });
  });
});
