// Block error rates against those that AFF3CT and Sionna publish.
import * as rx from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { floatMinSum } from './float-min-sum.js';

const errorsOf = (input, frames) => runBlock(rx.blockErrors, {}, { input, frames });

const onAwgn = (codedBits, count, ebN0Db, modulation = 'qpsk') =>
  rx
    .bits({ count })
    .pipe(rx.ldpcEncoder({ codedBits, modulation }), rx.mapper(), rx.awgn({ ebN0Db }), rx.direct(), rx.demap());

// The published points rest on about 100 errors or more.
test.each([
  ['AFF3CT', 1024, 1, 0.477, 1000],
  ['AFF3CT', 1024, 1.5, 0.0623, 4000],
  ['AFF3CT', 1024, 2, 2.8e-3, 15_000],
  ['Sionna', 1000, 1, 0.462, 1000],
  ['Sionna', 1000, 1.5, 0.0744, 4000],
])("sum-product has %s's rate for %i bits at %f dB", async (_, codedBits, ebN0Db, published, frames) => {
  const input = onAwgn(codedBits, codedBits / 2, ebN0Db).pipe(rx.ldpcDecoder({ algorithm: 'sum-product' }));
  const [low, high] = (await errorsOf(input, frames)).blerInterval;
  const margin = 1.96 * Math.sqrt((1 - published) / 100);
  expect(low).toBeLessThan(published * (1 + margin));
  expect(high).toBeGreaterThan(published * (1 - margin));
});

test.each([
  [1024, 1, 0.77, 500],
  [1024, 1.5, 0.186, 1000],
  [1024, 2, 9.1e-3, 10_000],
  [12_288, 1.5, 8e-3, 2000],
])("the default beats AFF3CT's offset min-sum for %i bits at %f dB", async (codedBits, ebN0Db, published, frames) => {
  const input = onAwgn(codedBits, codedBits / 2, ebN0Db).pipe(rx.ldpcDecoder({ iterations: 10 }));
  expect((await errorsOf(input, frames)).blerInterval[1]).toBeLessThan(published);
});

test.each([
  ['qpsk', 600, 1.3],
  ['qpsk', 240, 0.5],
  ['16qam', 600, 3.6],
  ['64qam', 900, 8.9],
  ['256qam', 600, 8.6],
  ['256qam', 1000, 14.2],
])('8 bits lose under 0.1 dB to floats with %s and %i bits in 1200', async (modulation, count, ebN0Db) => {
  const floats = await errorsOf(onAwgn(1200, count, ebN0Db, modulation).pipe(floatMinSum()), 600);
  const narrow = await errorsOf(onAwgn(1200, count, ebN0Db + 0.1, modulation).pipe(rx.ldpcDecoder()), 600);
  expect(floats.bler).toSatisfy((bler) => bler > 0.03 && bler < 0.8);
  expect(narrow.bler).toBeLessThan(floats.bler);
});

const unitColumns = rx.defineBlock({
  type: 'unit-columns',
  summary: 'Rayleigh fading on 16 antennas, with every column scaled to a norm of 1.',
  needs: ['signal'],
  gives: ['signal', 'channel'],
  process({ signal }, { kernels, random }) {
    const drawn = kernels.gaussian([1, 16, signal.shape[1]], 1, random);
    const channel = kernels.scaleColumns(
      drawn,
      kernels.columnEnergies(drawn).map((energy) => energy ** -0.5),
    );
    return { channel, signal: kernels.multiply(channel, signal) };
  },
});

test.each([
  ['lmmse', 0.343, 100, () => [rx.lmmse(), rx.demap(), rx.ldpcDecoder()]],
  ['ep', 0.303, 100, () => [rx.ep(), rx.demap(), rx.ldpcDecoder()]],
  ['k-best', 0.343, 100, () => [rx.kBest(), rx.ldpcDecoder()]],
  ['idd in 2 passes', 0.0227, 500, () => [rx.idd({ passes: 2 })]],
  ['idd in 3 passes', 0.0127, 500, () => [rx.idd()]],
])("%s beats %f in Sionna's multi-user set-up", async (_, published, frames, receiver) => {
  const sent = rx
    .bits({ users: 4, count: 1152 })
    .pipe(rx.ldpcEncoder({ codedBits: 2304, modulation: '16qam' }), rx.mapper());
  const input = sent.pipe(unitColumns(), rx.awgn({ snrDb: 8.05 }), ...receiver());
  expect((await errorsOf(input, frames)).blerInterval[1]).toBeLessThan(published);
});
