import { readFileSync } from 'node:fs';
import { constellationOf } from 'rxsdr';
import { kernelsFor } from 'rxsdr/testing';
import { beside, digits, fastest, printTable, timeOf } from './measure.js';

async function peakLoop() {
  const { default: asc } = await import('assemblyscript/asc');
  const source = readFileSync(beside('peak.assembly.ts'), 'utf8');
  const { binary, error } = await asc.compileString(source, { optimizeLevel: 3, enable: 'simd', initialMemory: 1 });
  if (error) throw error;
  const { spin, memory } = (await WebAssembly.instantiate(binary)).instance.exports;
  new Float32Array(memory.buffer).fill(1);
  return spin;
}

export async function kernels({ seconds }) {
  const k = kernelsFor('simd');
  let word = 1;
  const random = { uint32: () => word++ };
  const draw = (...shape) => k.gaussian(shape, 1 / shape[1], random);
  const qam = constellationOf('16qam');
  // Each case: its name, its operations by the textbook count, and a function that makes its inputs and returns the call.
  const cases = [
    [
      'Hx, 128×96',
      8 * 128 * 96,
      (H = draw(1, 128, 96), x = draw(1, 96, 1)) =>
        () =>
          k.multiply(H, x),
    ],
    [
      'Hᴴy, 128×96',
      8 * 128 * 96,
      (H = draw(1, 128, 96), y = draw(1, 128, 1)) =>
        () =>
          k.multiplyAdjoint(H, y),
    ],
    [
      '20 NOPE iterations, 128×96',
      39 * 8 * 128 * 96,
      (H = draw(1, 128, 96), y = draw(1, 128, 1)) =>
        () =>
          k.amp(H, y, { iterations: 20 }),
    ],
    [
      'HX, 64×16×256',
      8 * 64 * 16 * 256,
      (H = draw(1, 64, 16), x = draw(1, 16, 256)) =>
        () =>
          k.multiply(H, x),
    ],
    [
      'HᴴY, 64×16×256',
      8 * 64 * 16 * 256,
      (H = draw(1, 64, 16), y = draw(1, 64, 256)) =>
        () =>
          k.multiplyAdjoint(H, y),
    ],
    // A copy of H each time, since the Gram matrix of the same array is remembered.
    [
      'Gram matrix, 128×96',
      4 * 128 * 96 * 97,
      (H = draw(1, 128, 96)) =>
        () =>
          k.gram({ ...H }),
    ],
    [
      'Cholesky and inverse root, 96',
      (8 * 96 ** 3) / 3,
      (G = k.gram(draw(1, 128, 96)), ridge = k.real(96, 0.1)) =>
        () =>
          k.factorize(G, ridge),
    ],
    [
      '256 ridge solutions, 8×4',
      256 * (4 * 8 * 4 * 5 + (8 * 4 ** 3) / 3 + 8 * 8 * 4 + 8 * 4 * 4),
      (H = draw(256, 8, 4), y = draw(256, 8, 1)) =>
        () =>
          k.solveRidge(H, y, 0.1),
    ],
    ['Gaussian draws, 128×96', undefined, () => () => draw(1, 128, 96)],
    [
      '16-QAM decisions and counts, 4096',
      undefined,
      (sent = k.drawSymbols([1, 16, 256], qam, random)) =>
        () =>
          k.countErrors(sent.values, sent),
    ],
  ];
  const spin = await peakLoop();
  const peak = (48 * 10_000) / fastest(seconds, () => timeOf(() => spin(10_000)));
  const rows = cases.map(([name, operations, prepare]) => {
    const time = fastest(seconds / 3, () => k.scoped(() => timeOf(prepare())));
    const rate = operations / time;
    return [
      name,
      digits(1e6 * time),
      ...(operations ? [digits(rate / 1e9), `${((100 * rate) / peak).toFixed(0)}%`] : ['', '']),
    ];
  });
  printTable(
    `Kernels, beside a measured peak of ${digits(peak / 1e9)} GFLOP/s for 128-bit SIMD`,
    ['kernel', 'µs', 'GFLOP/s', 'of peak'],
    rows,
  );
}
