import { readFileSync } from 'node:fs';
import { awgn, demap, ep, lama, lmmse, rayleigh, symbols } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { describe, expect, test } from 'vitest';
import { applied, backends, collect, expectRatio, expectSamples } from '../../support/frames.js';
import { link, scaled, serOf } from './support.js';

const vectors = JSON.parse(readFileSync(new URL('../../oracle/detectors.json', import.meta.url), 'utf8'));

const frameOf = ({ channel, signal, modulation, signalPower, noisePower }, scale = 1) => ({
  channel: scaled(channel, scale),
  signal: scaled(signal, scale),
  modulation,
  signalPower,
  noisePower: noisePower * scale ** 2,
});

describe.each(backends)('on %s', (backend) => {
  test.each(vectors)('lama and ep match the oracle for $modulation, at any scale', async (vector) => {
    for (const [type, block] of Object.entries({ lama: lama({ iterations: 6 }), ep: ep() })) {
      for (const scale of [1, 1e-12, 1e6]) {
        const { estimate, variance } = await applied(block, frameOf(vector, scale), backend);
        expectSamples(estimate, vector.expected[type].estimate, 1e-3);
        expectRatio(variance, vector.expected[type].variance, 1e-3);
      }
    }
  });

  test.each(vectors)('demap matches sums over all the points of $modulation', async (vector) => {
    const { estimate, variance } = vector.expected.ep;
    const frame = { ...frameOf(vector), estimate: scaled(estimate), variance: Float32Array.from(variance) };
    for (const [method, expected] of Object.entries(vector.llr)) {
      const { llr } = await applied(demap({ method }), frame, backend);
      expect(llr.length).toBe(expected.length);
      const errors = expected.map((value, i) => Math.abs(llr[i] - value) / (1 + Math.abs(value)));
      expect(Math.max(...errors)).toBeLessThan(1e-3);
    }
  });

  test('one iteration of ep is lmmse', async () => {
    const frame = frameOf(vectors[3]);
    const [ours, linear] = [
      await applied(ep({ iterations: 1 }), frame, backend),
      await applied(lmmse(), frame, backend),
    ];
    expectSamples(ours.estimate, linear.estimate, 1e-4);
    expectRatio(ours.variance, linear.variance, 1e-4);
  });
});

test('the parameter overrides the stated modulation, and serves where none is stated', async () => {
  const frame = frameOf(vectors[3]);
  for (const block of [lama, ep]) {
    const { estimate } = await applied(block(), frame);
    for (const modulation of ['qpsk', undefined]) {
      expect((await applied(block({ modulation: '16qam' }), { ...frame, modulation })).estimate).toEqual(estimate);
    }
    await expect(applied(block(), { ...frame, modulation: undefined })).rejects.toThrow(/set `modulation`/);
  }
});

test('a flowgraph whose source states no modulation is refused with the remedy', async () => {
  const path = new URL('../../fixtures/sigmf/recorded.sigmf', import.meta.url).pathname;
  const blocks = {
    rx: { type: 'recording', path },
    direct: { type: 'direct' },
    demap: { type: 'demap' },
    evm: { type: 'evm' },
  };
  await expect(runFlowgraph({ blocks, connect: ['rx -> direct -> demap -> evm'] })).rejects.toThrow(
    /`demap`.*set `modulation`/,
  );
});

test('exact LLRs are calibrated: a bit is 1 as often as its LLR says', async () => {
  const sent = symbols({ users: 8, length: 50, modulation: '16qam', power: 3 });
  const frames = await collect(sent.pipe(rayleigh({ antennas: 12 }), awgn({ snrDb: 10 }), lmmse(), demap()), 100);
  let [expectedErrors, errors] = [0, 0];
  for (const { llr, symbols } of frames) {
    llr.forEach((value, i) => {
      expectedErrors += 1 / (1 + Math.exp(Math.abs(value)));
      errors += Number(value > 0) ^ ((symbols.indices[i >> 2] >> (3 - (i & 3))) & 1);
    });
  }
  expectRatio(errors, expectedErrors, 0.03);
});

// The oracle's error rates. Each tolerance is about three standard errors of the two runs.
test('128×96 QPSK at 8 dB', async () => {
  expectRatio(await serOf(link(128, 96), 8, 1000, ['lama', 'ep']), [0.0207, 0.0256], 0.12);
});

test('64×16 16-QAM with unequal gains, and on correlated antennas', async () => {
  const chain = (options) => link(64, 16, { modulation: '16qam', carriers: 20, ...options });
  expectRatio(await serOf(chain({ spreadDb: 20 }), 20, 250, ['lama', 'ep']), [0.0336, 0.0337], 0.07);
  const [lamaSer, epSer] = await serOf(chain({ correlation: 0.7 }), 18, 600, ['lama', 'ep']);
  expectRatio(lamaSer, 0.68, 0.04);
  expectRatio(epSer, 0.0021, 0.3);
});
