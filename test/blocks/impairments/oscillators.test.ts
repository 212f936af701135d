import { describe, expect, test } from 'vitest';
import { frequencyOffset, iqImbalance, phaseNoise } from 'rxsdr';
import { backends, expectRatio, expectSamples, mean } from '../../support/frames.js';
import { gaussian, mapped, ones, part, signalOf, through, throughAll, turned } from './support.js';

const degreesOf = ({ re, im }) => Array.from(re, (value, i) => (Math.atan2(im[i], value) * 180) / Math.PI);
const at = (signal, time) => degreesOf(part(signal, { from: time, to: time + 1 }));
const meanSquare = (values) => mean(values.map((value) => value ** 2));

describe.each(backends)('%s', (backend) => {
  test.each([
    ['tx', [1.117749, 0.59779]],
    ['rx', [1.166644, 0.5]],
  ])("IQ imbalance on the %s side gives GNU Radio's value", async (side, expected) => {
    const output = await through(
      iqImbalance,
      { gainDb: 1, phaseDeg: 5, side },
      signalOf([1, 1, 1], () => [1, 0.5]),
      backend,
    );
    expectRatio([output.re[0], output.im[0]], expected, 1e-6);
  });

  test.each([1e-7, 0.01234567, -0.4321, 0.5])(
    'a frequency offset of %d stays exact over a long frame',
    async (rate) => {
      const signal = gaussian([2, 1, 50_001]);
      const expected = mapped(signal, (re, im, _, time) => turned(re, im, 2 * Math.PI * rate * time));
      expectSamples(await through(frequencyOffset, { cyclesPerSample: rate }, signal, backend), expected, 1.5e-6);
    },
  );

  test('the variance of phase noise grows by one step a sample, independently in each stream', async () => {
    const output = await through(phaseNoise, { stepDeg: 2 }, ones([1, 4000, 50]), backend);
    for (const time of [0, 9, 49]) expectRatio(meanSquare(at(output, time)), 4 * (time + 1), 0.07);
    const last = at(output, 49);
    expect(Math.abs(mean(last.slice(1).map((phase, i) => phase * last[i])) / 200)).toBeLessThan(0.05);
    expectRatio(
      Array.from(output.re, (re, i) => Math.hypot(re, output.im[i])),
      output.re.map(() => 1),
      1e-6,
    );
  });

  test('a shared oscillator turns all streams and carriers alike', async () => {
    const output = await through(phaseNoise, { stepDeg: 3, shared: true }, ones([2, 3, 2001]), backend);
    expect(output).toEqual(signalOf(output.shape, (_, time) => [output.re[time], output.im[time]]));
    const phases = degreesOf(output).slice(0, 2001);
    const steps = phases.slice(1).map((phase, i) => ((phase - phases[i] + 540) % 360) - 180);
    expectRatio(meanSquare(steps), 9, 0.1);
  });
});

test.each([
  [false, 10],
  [true, 40],
])('with continuous: %s, the fourth frame of 10 ends after %i steps of phase noise', async (continuous, steps) => {
  const outputs = await throughAll(phaseNoise, { stepDeg: 1, continuous }, Array(4).fill(ones([1, 4000, 10])));
  expectRatio(meanSquare(at(outputs[3], 9)), steps, 0.07);
});

test('a frequency offset restarts in each frame, and warns where that leaves nothing to do', async () => {
  const [first, second] = await throughAll(frequencyOffset, { cyclesPerSample: 0.1 }, Array(2).fill(ones([1, 1, 3])));
  expect(second).toEqual(first);
  const warnings = [];
  await throughAll(frequencyOffset, {}, [ones([1, 4, 1])], { onWarning: (_, message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('set `continuous`')]);
});

test('a shared oscillator takes no list', () => {
  expect(() => phaseNoise({ stepDeg: [1, 2], shared: true })).toThrow('has one `stepDeg`');
});
