import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { filesUnder } from './files.js';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const library = {
  entryPoints: {
    index: 'src/index.ts',
    node: 'src/node.ts',
    testing: 'src/testing.ts',
    cli: 'src/cli/main.ts',
    ...Object.fromEntries(
      filesUnder('src')
        .filter((file) => file.endsWith('.worker.ts'))
        .map((file) => [file.split('/').pop().replace(/\.ts$/, ''), file]),
    ),
  },
  outdir: 'dist',
  platform: 'node',
  splitting: true,
  external: Object.keys({ ...dependencies, ...peerDependencies }),
};

const page = { entryPoints: ['src/monitor/page/main.tsx'], outdir: 'dist/page', platform: 'browser', minify: true };

/** Development packages that end up inside the bundles keep their licence texts. */
function notices(inputs) {
  const folders = new Set(inputs.map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]).filter(Boolean));
  const packagesByText = new Map();
  for (const folder of [...folders].sort()) {
    const licence = ['LICENSE', 'LICENSE.md', 'LICENSE.txt', 'license'].find((name) => existsSync(`${folder}/${name}`));
    const text = licence ? readFileSync(`${folder}/${licence}`, 'utf8') : 'See the package for its licence.';
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), folder.split('node_modules/').pop()]);
  }
  return [...packagesByText].map(([text, names]) => `${names.join('\n')}\n\n${text}`).join('\n\n----\n\n');
}

export async function buildBundles() {
  const shared = { bundle: true, format: 'esm', target: 'es2022', legalComments: 'none', metafile: true };
  const targets = [library, page].filter((target) => Object.values(target.entryPoints).every(existsSync));
  const results = await Promise.all(targets.map((target) => build({ ...shared, ...target })));
  writeFileSync('dist/THIRD-PARTY.txt', notices(results.flatMap((result) => Object.keys(result.metafile.inputs))));
  chmodSync('dist/cli.js', 0o755);
}
