import { firstValueFrom, take, toArray } from 'rxjs';
import { awgn, complexArray, constellationOf, demap, kBest, lmmse, ml, mmseSic, rayleigh, symbols } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { runBlock } from 'rxsdr/testing';
import { describe, expect, test } from 'vitest';
import { calibration, link, scaled } from './support.js';

const received = (antennas, snrDb, frames, sent) =>
  firstValueFrom(symbols(sent).pipe(take(frames), rayleigh({ antennas }), awgn({ snrDb }), toArray()));

/** Tries every x of a frame with one carrier and one symbol time. */
function exhaustive({ channel, signal, noisePower, signalPower, modulation }) {
  const points = constellationOf(modulation, signalPower);
  const [, antennas, users] = channel.shape;
  const bits = users * points.bits;
  const labelOf = (word, user) => (word >> ((users - 1 - user) * points.bits)) % 2 ** points.bits;
  const costs = Array.from({ length: 2 ** bits }, (_, word) => {
    let cost = 0;
    for (let b = 0; b < antennas; b++) {
      let [re, im] = [signal.re[b], signal.im[b]];
      for (let u = 0; u < users; u++) {
        const [i, label] = [b * users + u, labelOf(word, u)];
        re -= channel.re[i] * points.re[label] - channel.im[i] * points.im[label];
        im -= channel.re[i] * points.im[label] + channel.im[i] * points.re[label];
      }
      cost += (re * re + im * im) / noisePower;
    }
    return cost;
  });
  const llrBy = (pool) =>
    Array.from({ length: bits }, (_, bit) => {
      const side = (value) => pool(costs.filter((_, word) => ((word >> (bits - 1 - bit)) & 1) === value));
      return side(0) - side(1);
    });
  const least = (values) => Math.min(...values);
  const softLeast = (values, low = least(values)) =>
    low - Math.log(values.reduce((sum, v) => sum + Math.exp(low - v), 0));
  const labels = Array.from({ length: users }, (_, user) => labelOf(costs.indexOf(least(costs)), user));
  return {
    symbols: [...labels.map((label) => points.re[label]), ...labels.map((label) => points.im[label])],
    'max-log': llrBy(least),
    exact: llrBy(softLeast),
  };
}

const gap = (found, wanted) =>
  Math.max(...wanted.map((value, i) => Math.abs(found[i] - value) / (1 + Math.abs(value))));

describe.each(['simd', 'ts'])('on %s', (backend) => {
  test.each([
    ['bpsk', 3, 6, 6],
    ['qpsk', 4, 4, 8],
    ['8psk', 2, 3, 14],
    ['16qam', 4, 2, 8],
    ['64qam', 1, 2, 25],
    ['1024qam', 2, 1, 25],
  ])(
    'ml, and k-best with every path, equal exhaustive search: %s at %i×%i',
    async (modulation, antennas, users, snrDb) => {
      const input = await received(antennas, snrDb, backend === 'ts' ? 2 : 8, { users, modulation, power: 3 });
      const wanted = input.map(exhaustive);
      for (const [block, params, method, most] of [
        [ml, {}, 'max-log', Infinity],
        [ml, { method: 'exact' }, 'exact', 45],
        [kBest, { paths: 512 }, 'exact', 45],
      ]) {
        const clip = (llr) => Array.from(llr, (value) => Math.max(-most, Math.min(value, most)));
        (await runBlock(block, params, { input, backend })).forEach(({ estimate, llr }, i) => {
          expect(gap([...estimate.re, ...estimate.im], wanted[i].symbols)).toBeLessThan(1e-6);
          expect(gap(clip(llr), clip(wanted[i][method]))).toBeLessThan(2e-3);
        });
      }
    },
  );

  test.each([mmseSic, kBest, ml].map((block) => [block.definition.type, block]))(
    '%s stays finite on degenerate input',
    async (_, block) => {
      const [frame] = await received(3, 10, 1, { users: 3, modulation: '16qam', length: 2 });
      const alike = complexArray([1, 3, 3], Array(9).fill(1));
      const input = [
        { channel: scaled(frame.channel, 0) },
        { channel: scaled(frame.channel, 0), signal: scaled(frame.signal, 0), noisePower: 0 },
        { channel: alike, noisePower: 0 },
        { signal: scaled(frame.signal, 1e12) },
        { channel: scaled(frame.channel, 1e-12), signal: scaled(frame.signal, 1e-12), noisePower: 1e-25 },
        { noisePower: 1e30 },
      ].map((change) => ({ ...frame, ...change }));
      const params = block === ml ? { maxNodes: 200 } : {};
      for (const { estimate, variance, llr = [] } of await runBlock(block, params, { input, backend })) {
        expect([...estimate.re, ...estimate.im, ...variance, ...llr].every(Number.isFinite)).toBe(true);
      }
    },
  );
});

test('without noise, the searches find more users than there are antennas', async () => {
  const input = await received(3, 300, 10, { users: 4, carriers: 2, length: 3 });
  for (const block of [kBest, ml]) {
    for (const { estimate, symbols: sent } of await runBlock(block, {}, { input })) {
      expect(gap(estimate.re, [...sent.values.re])).toBeLessThan(1e-6);
    }
  }
});

test("demap passes a search's LLRs on, but not those that another equalizer has outdated", async () => {
  const input = await runBlock(
    kBest,
    {},
    { input: await received(4, 10, 2, { users: 4, modulation: '16qam', power: 2 }) },
  );
  expect((await runBlock(demap, {}, { input }))[1].llr).toEqual(input[1].llr);
  expect((await runBlock(demap, {}, { input: await runBlock(lmmse, {}, { input }) }))[1].llr).not.toEqual(input[1].llr);
});

/** Bits of information that the LLRs lose for each bit sent; overconfidence raises it without bound. */
function crossEntropy(frames) {
  const losses = frames.flatMap(
    ({
      llr,
      symbols: {
        indices,
        constellation: { bits },
      },
    }) =>
      Array.from(llr, (value, i) => {
        const bit = (indices[Math.floor(i / bits)] >> (bits - 1 - (i % bits))) & 1;
        return Math.log2(1 + Math.exp(bit ? -value : value));
      }),
  );
  return losses.reduce((sum, loss) => sum + loss) / losses.length;
}

test.each([
  [16, 4, '16qam', 8, 64],
  [8, 8, '64qam', 20, 16],
  [4, 4, 'qpsk', 12, 2],
])("k-best's LLRs say more than L-MMSE's at %i×%i %s", async (antennas, users, modulation, snrDb, paths) => {
  const input = await received(antennas, snrDb, 10, { users, modulation, carriers: 100 });
  const linear = await runBlock(demap, {}, { input: await runBlock(lmmse, {}, { input }) });
  expect(crossEntropy(await runBlock(kBest, { paths }, { input }))).toBeLessThan(crossEntropy(linear));
});

test.each([mmseSic, kBest, ml].map((block) => [block.definition.type, block]))(
  '%s reports the variance that it has',
  async (_, block) => {
    const input = await received(8, 13, 20, { users: 4, modulation: '16qam', carriers: 50, length: 4, power: 2 });
    for (const ratio of calibration(await runBlock(block, {}, { input })))
      expect(Math.abs(ratio - 1)).toBeLessThan(0.2);
  },
);

test('ml stops a search that would not end, and says so', async () => {
  const { points } = await runFlowgraph({
    blocks: {
      ...link(64, 64, { modulation: '64qam' }),
      noise: { type: 'awgn', snrDb: 15 },
      ml: { type: 'ml' },
      ser: { type: 'errors' },
    },
    connect: ['tx -> gains -> channel -> noise -> ml -> ser'],
    stop: { frames: 1 },
  });
  expect(JSON.stringify(points[0].warnings)).toMatch(/may not be the likeliest/);
});
