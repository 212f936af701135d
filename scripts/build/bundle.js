import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { writeIfChanged } from './files.js';
import { tabEngine } from './tab-engine.js';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const packages = Object.keys({ ...dependencies, ...peerDependencies });
const forNode = { outdir: 'dist', platform: 'node', splitting: true };

/** Each portable block is an entry too, which gives it a file of its own that a user's bundler can leave out. */
function separateFiles() {
  const listed = readFileSync('blocks/portable.generated.ts', 'utf8').matchAll(/^export \{.* from '\.\/(.*)\.js'/gm);
  const blocks = [...listed].map(([, path]) => `blocks/${path}`);
  return [...blocks, 'blocks/released-kernels', 'src/sweep/web/run'].map((path) => [`unused/${path}`, `${path}.ts`]);
}

const library = () => ({
  ...forNode,
  entryPoints: {
    index: 'src/index.ts',
    node: 'src/node.ts',
    testing: 'src/testing.ts',
    ...Object.fromEntries(separateFiles()),
  },
  chunkNames: 'library/[name]-[hash]',
  external: packages,
});

// Node.js takes 0.2 s to load these packages' 300 files, so the programs carry copies. The library shares the user's RxJS.
const inlined = {
  rxjs: './node_modules/rxjs/dist/esm/index.js',
  'rxjs/operators': './node_modules/rxjs/dist/esm/operators/index.js',
  yaml: './node_modules/yaml/browser/index.js',
};
const programs = {
  ...forNode,
  entryPoints: { cli: 'src/cli.ts', 'sweep.worker': 'src/sweep.worker.ts' },
  chunkNames: 'programs/[name]-[hash]',
  alias: inlined,
  external: packages.filter((name) => !(name in inlined)),
};

const page = { entryPoints: ['src/monitor/page/main.tsx'], outdir: 'dist/page', format: 'iife', minify: true };

/** Packages that end up inside the bundles keep their licence texts. */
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

const shared = { bundle: true, format: 'esm', target: 'es2022', legalComments: 'none', metafile: true };

/** The library carries its Web Worker as a string, so that a user's site has no second file to serve. */
async function buildWebWorker() {
  const options = { entryPoints: ['src/web.worker.ts'], format: 'iife', minify: true, write: false };
  const [{ text }] = (await build({ ...shared, ...options })).outputFiles;
  writeIfChanged(
    'src/sweep/web/worker-source.generated.ts',
    `export const source: string = ${JSON.stringify(text)};\n`,
  );
}

export async function buildBundles() {
  await buildWebWorker();
  const results = await Promise.all(
    [library(), programs, page, tabEngine].map((target) => build({ ...shared, ...target })),
  );
  const inputs = results.map((result) => Object.keys(result.metafile.inputs));
  writeFileSync('dist/THIRD-PARTY.txt', notices(inputs.flat()));
  writeFileSync('dist/page/THIRD-PARTY.txt', notices(inputs.slice(2).flat()));
  // These only fix the order of chunks that have no side effects, and a user's bundler would warn of each.
  const workerSource = readdirSync('dist/library').find((name) => name.startsWith('worker-source'));
  for (const entry of ['dist/index.js', 'dist/testing.js', `dist/library/${workerSource}`])
    writeFileSync(entry, readFileSync(entry, 'utf8').replace(/^import "\.\/.*\n/gm, ''));
  rmSync('dist/unused', { recursive: true });
  writeFileSync('dist/library/package.json', '{ "type": "module", "sideEffects": false }\n');
  chmodSync('dist/cli.js', 0o755);
}
