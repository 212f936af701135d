import { awgn, lama, lmmse, mmseAmp, nope, nopeRobust, rayleigh, symbols, userGains } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { runBlock } from 'rxsdr/testing';
import { describe, expect, test } from 'vitest';
import { collect } from '../../support/frames.js';
import { link } from './support.js';

const blocks = { 'mmse-amp': mmseAmp, nope, 'nope-robust': nopeRobust, lama };

const squaredError = ({ estimate, symbols: { values } }) =>
  estimate.re.reduce((sum, re, i) => sum + (re - values.re[i]) ** 2 + (estimate.im[i] - values.im[i]) ** 2, 0);

/** For each frame, whether the block warned, and its squared error over L-MMSE's. */
async function verdicts(block, { antennas, users, correlation, snrDb }, count) {
  const received = symbols({ users, modulation: '16qam' }).pipe(rayleigh({ antennas, correlation }), awgn({ snrDb }));
  const results = [];
  for (const frame of await collect(received.pipe(lmmse()), count)) {
    let warned = false;
    const [output] = await runBlock(block, {}, { input: [frame], onWarning: () => (warned = true) });
    results.push({ warned, excess: squaredError(output) / squaredError(frame) });
  }
  return results;
}

describe.each(Object.entries(blocks))('%s', (type, block) => {
  test.each([-10, 5, 15, 30, 60, 300])('raises no alarm on independent antennas at %d dB', async (snrDb) => {
    const results = await verdicts(block, { antennas: 128, users: 16, snrDb }, 100);
    expect(results.filter(({ warned }) => warned)).toEqual([]);
  });

  test('warns of the frames that went wrong, and of no sound one', async () => {
    const results = await verdicts(block, { antennas: 64, users: 16, correlation: 0.7, snrDb: 18 }, 200);
    const wrong = results.filter(({ excess }) => excess > 10);
    expect(wrong.length).toBeGreaterThan(100);
    expect(wrong.filter(({ warned }) => warned).length).toBeGreaterThan(0.9 * wrong.length);
    expect(results.filter(({ warned, excess }) => warned && excess < 1.2)).toEqual([]);
  });

  test('is reported once in a run, with the count of frames and the remedy', async () => {
    const { points } = await runFlowgraph({
      blocks: {
        ...link(64, 16, { correlation: 0.95, carriers: 3 }),
        noise: { type: 'awgn', snrDb: 20 },
        eq: { type },
        ser: { type: 'errors' },
      },
      connect: ['tx -> gains -> channel -> noise -> eq -> ser'],
      stop: { frames: 25 },
    });
    expect(points[0].warnings).toEqual([
      expect.objectContaining({ block: 'eq', frames: 25, message: expect.stringContaining('`nope-cg`') }),
    ]);
  });
});

test.each([nope, mmseAmp])('a block that needs unit gains says so on a faint channel', async (equalizer) => {
  const warnings = [];
  const sent = symbols({ users: 8 }, { onWarning: (_, message) => warnings.push(message) });
  const faint = sent.pipe(userGains({ gainsDb: -100 }), rayleigh({ antennas: 64 }), awgn({ snrDb: 120 }));
  await collect(faint.pipe(equalizer()), 5);
  expect(warnings).toEqual([expect.stringContaining('far below unit norm')]);
});
