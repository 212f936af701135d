import { describe, expect, test } from 'vitest';
import * as rxsdr from 'rxsdr';
import { checkBlock, runBlock, testFrames } from 'rxsdr/testing';
import { backends, expectSamples } from '../../support/frames.js';
import { gaussian, mapped, part, signalOf, through, throughAll } from './support.js';

const cases = [
  { block: rxsdr.phaseNoise, on: { stepDeg: 5 }, off: { stepDeg: 0 } },
  { block: rxsdr.frequencyOffset, on: { cyclesPerSample: 0.013 }, off: { cyclesPerSample: 0 } },
  { block: rxsdr.iqImbalance, on: { gainDb: 1, phaseDeg: 5 }, off: { gainDb: 0, phaseDeg: 0 } },
  { block: rxsdr.amplifier, on: { backoffDb: 2, amPmDeg: 10 } },
  { block: rxsdr.quantizer, on: { bits: 3 } },
  { block: rxsdr.dcOffset, on: { amplitudePercent: 20, phaseDeg: 30 }, off: { amplitudePercent: 0 } },
  { block: rxsdr.distortionNoise, on: { evmPercent: 20 }, off: { evmPercent: 0 } },
  { block: rxsdr.impulseNoise, on: { probability: 0.2 }, off: { probability: 0 } },
  { block: rxsdr.jammer, on: { powerDb: 0 }, off: { dutyCycle: 0 } },
  { block: rxsdr.jammer, on: { powerDb: 0, waveform: 'tone', continuous: true }, off: { dutyCycle: 0 } },
  { block: rxsdr.deadAntennas, on: { count: 1 }, off: { count: 0 } },
].map((one) => ({ ...one, type: one.block.definition.type }));

describe.each(cases)('$type', ({ block, on, off }) => {
  const signal = gaussian([2, 3, 37]);

  test('keeps the contract with its defaults, before and after the channel', async () => {
    await expect(checkBlock(block)).resolves.toBeUndefined();
    await expect(
      checkBlock(block, on, { input: testFrames({ at: 'sent', carriers: 1, length: 1 }) }),
    ).resolves.toBeUndefined();
  });

  test('changes the signal, and nothing that the receiver is told', async () => {
    const [before] = await runBlock(block, { enabled: false }, { input: testFrames() });
    const [after] = await runBlock(block, on, { input: [before] });
    expect(after.signal).not.toEqual(before.signal);
    expect({ ...after, signal: before.signal }).toEqual(before);
  });

  test('leaves every sample as it was when it is off', async () => {
    for (const params of [{ ...on, enabled: false }, ...(off ? [off] : [])]) {
      expect(await through(block, params, signal)).toEqual(signal);
    }
  });

  test.each([[[1, 1, 1]], [[1, 7, 1]], [[3, 5, 2]], [[2, 3, 131]]])(
    'is alike on both back ends at %j',
    async (shape) => {
      const [simd, plain] = await Promise.all(backends.map((backend) => through(block, on, gaussian(shape), backend)));
      expectSamples(simd, plain, 2e-5);
    },
  );

  test.each(backends)('acts alike at any scale, and on silence (%s)', async (backend) => {
    const unit = await through(block, on, signal, backend);
    for (const scale of [2 ** -80, 2 ** 80]) {
      const output = await through(
        block,
        on,
        mapped(signal, (re, im) => [re * scale, im * scale]),
        backend,
      );
      expectSamples(
        mapped(output, (re, im) => [re / scale, im / scale]),
        unit,
        1e-6,
      );
    }
    const silence = await through(block, on, rxsdr.complexArray([2, 3, 37]), backend);
    expect(Math.hypot(...silence.re, ...silence.im)).toBe(0);
  });
});

describe.each(cases.filter(({ block }) => block !== rxsdr.deadAntennas))('a list for $type', ({ block, on }) => {
  const [name, level] = Object.entries(on)[0];

  test.each([1, 37])('gives each stream its own level, with length %i', async (length) => {
    const signal = gaussian([40, 3, length]);
    const levels = [level, 2 * level + (level ? 0 : 3), level];
    const listed = await through(block, { ...on, [name]: levels }, signal);
    for (const [stream, value] of levels.entries()) {
      const single = await through(block, { ...on, [name]: value }, signal);
      expectSamples(part(listed, { stream }), part(single, { stream }), 1e-6);
    }
  });

  test('is refused if its length is wrong', async () => {
    await expect(through(block, { [name]: [level, level] }, gaussian([1, 3, 4]))).rejects.toThrow(
      `\`${name}\` lists 2 values for 3 streams`,
    );
  });
});

test.each([
  [rxsdr.frequencyOffset, { cyclesPerSample: [0.0123, -0.31], continuous: true }],
  [rxsdr.jammer, { waveform: 'tone', continuous: true, inputPower: 1 }],
  [rxsdr.iqImbalance, { gainDb: 1, phaseDeg: 5 }],
  [rxsdr.amplifier, { amPmDeg: 5, inputPower: 1 }],
  [rxsdr.quantizer, { inputPower: 1 }],
  [rxsdr.dcOffset, { inputPower: 1 }],
  [rxsdr.deadAntennas, { continuous: true }],
])(
  'a deterministic block gives the very same samples whatever the lengths of the frames (%#)',
  async (block, params) => {
    const signal = gaussian([1, 2, 700]);
    const cuts = [0, 1, 2, 9, 127, 130, 256, 515, 700].map((to, i, all) => ({ from: all[i - 1], to })).slice(1);
    for (const backend of backends) {
      const whole = await through(block, params, signal, backend);
      const pieces = await throughAll(
        block,
        params,
        cuts.map((cut) => part(signal, cut)),
        { backend },
      );
      expect(pieces).toEqual(cuts.map((cut) => part(whole, cut)));
    }
  },
);

test('a frame too small to measure asks for the power', async () => {
  const warnings = [];
  const onWarning = (_, message) => warnings.push(message);
  await throughAll(rxsdr.quantizer, {}, [signalOf([1, 1, 1], () => [1, 2])], { onWarning });
  expect(warnings).toEqual([expect.stringContaining('give `inputPower`')]);
});
