import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { declaredKernels } from '../scripts/build/catalogue.js';
import { root } from '../scripts/build/files.js';
import { digits, fastest, printTable, timeOf } from './measure.js';

const size = 64;

/** The kernels are no part of the package's exports, so they are bundled from the source. */
async function loadKernels(declared) {
  const contents = [
    "export { exampleOf } from './src/testing/check-kernel.ts';",
    "export { kernelsFor } from './src/math/kernels-for.ts';",
    ...declared.map(({ name, file }, i) => `export { ${name} as kernel${i} } from './${file}';`),
  ].join('\n');
  const folder = mkdtempSync(join(tmpdir(), 'rxsdr-twins-'));
  const outfile = join(folder, 'kernels.mjs');
  try {
    await build({ stdin: { contents, resolveDir: root }, bundle: true, format: 'esm', platform: 'node', outfile });
    return await import(pathToFileURL(outfile));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function twins({ seconds }) {
  const declared = declaredKernels();
  const { exampleOf, kernelsFor, ...loaded } = await loadKernels(declared);
  const rows = declared.map(({ file }, i) => {
    const kernel = loaded[`kernel${i}`];
    const [plain, simd] = ['ts', 'simd'].map(kernelsFor).map((kernels) =>
      kernels.scoped(() => {
        const args = exampleOf(kernel, size, kernels);
        return fastest(seconds / 20, () => timeOf(() => kernel(kernels, ...args), 4));
      }),
    );
    return [kernel.routines.name, file, digits(1e6 * plain), digits(1e6 * simd), `${digits(plain / simd, 2)}×`];
  });
  printTable(`Every kernel on its example of size ${size}`, ['kernel', 'file', 'plain µs', 'SIMD µs', 'gain'], rows);
}
