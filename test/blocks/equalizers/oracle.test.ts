import { readFileSync } from 'node:fs';
import { complexArray, lmmse, mmseAmp, mrc, nope, nopeRobust, zf } from 'rxsdr';
import { describe, test } from 'vitest';
import { applied, backends, expectRatio, expectSamples } from '../../support/frames.js';

const vectors = JSON.parse(readFileSync(new URL('../../oracle/vectors.json', import.meta.url), 'utf8'));
const blocks = { mrc, zf, lmmse, 'mmse-amp': mmseAmp, nope, 'nope-robust': nopeRobust };

async function expectOracle(type, vector, backend, scale = 1) {
  const scaled = ({ shape, re, im }) => complexArray(shape, ...[re, im].map((plane) => plane.map((x) => x * scale)));
  const frame = {
    channel: scaled(vector.channel),
    signal: scaled(vector.signal),
    signalPower: vector.signalPower,
    noisePower: vector.noisePower * scale ** 2,
  };
  const params = blocks[type].definition.params.iterations ? { iterations: vector.iterations } : {};
  const { estimate, variance } = await applied(blocks[type](params), frame, backend);
  expectSamples(estimate, vector.expected[type].estimate, 1e-3);
  expectRatio(variance, vector.expected[type].variance, 1e-3);
}

describe.each(backends)('on %s', (backend) => {
  for (const vector of vectors) {
    const sizes = `${vector.channel.shape.join('×')}, T = ${vector.signal.shape[2]}`;
    test.each(Object.keys(vector.expected))(`%s matches the oracle at ${sizes}`, (type) =>
      expectOracle(type, vector, backend),
    );
  }

  test.each(['mrc', 'zf', 'lmmse', 'nope-robust'])('%s does not depend on the scale of H and y', async (type) => {
    for (const vector of vectors.filter(({ expected }) => expected[type])) {
      for (const scale of [1e-12, 1e-9, 3e-6, 1e-3, 1e3, 1e6]) await expectOracle(type, vector, backend, scale);
    }
  });
});
