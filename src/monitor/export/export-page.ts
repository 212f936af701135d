// The monitor's page with its engine, flowgraphs, plugins and data, as one file that makes no request.
import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError, isInputError, messageOf } from '../../base/errors.js';
import { allBlocks } from '../../catalogue-node.js';
import type { Flowgraph } from '../../graph/flowgraph.js';
import { exampleNames, loadFlowgraph } from '../../graph/node/load.js';
import type { Registry } from '../../graph/registry.js';
import type { Backend } from '../../math/kernels-for.js';
import { builtFile, documentWith, hashOf } from '../shell.js';
import type { Cargo, Example } from '../tab/messages.js';
import { pluginModules } from './plugin-modules.js';
import { pluginName, Stowage } from './stowage.js';

const mostData = { ofFlowgraph: 2 ** 24, ofExample: 2 ** 19 };
const firstExample = 'nope-vs-lmmse';

const unpacking = `(async () => {
  const packed = atob(document.getElementById('cargo').textContent);
  const bytes = new Uint8Array(packed.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = packed.charCodeAt(i);
  const { page, ...cargo } = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
  globalThis.rxsdrCargo = cargo;
  document.body.append(Object.assign(document.createElement('script'), { textContent: page }));
})();`;

async function htmlOf(cargo: Omit<Cargo, 'engine' | 'licences'>, pluginFiles: readonly string[]): Promise<string> {
  const [page, engine, licences] = await Promise.all(['main.js', 'engine.js', 'THIRD-PARTY.txt'].map(builtFile));
  const whole = { ...cargo, page, licences, engine: (await pluginModules(pluginFiles)) + engine };
  const packed = gzipSync(JSON.stringify(whole), { level: 9 }).toString('base64');
  // The views of ndarray, which plugins may use, are made with `Function`.
  const scripts = `${hashOf(unpacking)} ${hashOf(page)} 'unsafe-eval'`;
  const policy = `default-src 'none'; script-src ${scripts}; worker-src blob:; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
  return documentWith(
    `<script type="text/plain" id="cargo">${packed}</script>\n<script>${unpacking}</script>`,
    `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
  );
}

export interface ExportOptions {
  readonly backend?: Backend;
  readonly warn: (message: string) => void;
}

export async function flowgraphPage(flowgraph: Flowgraph, registry: Registry, { backend, warn }: ExportOptions) {
  const stowage = new Stowage(mostData.ofFlowgraph, warn);
  const examples = [{ title: flowgraph.name ?? 'Flowgraph', text: await stowage.add(flowgraph, registry) }];
  // A plugin that only passes on another's blocks has none of its own in the registry.
  const entries = (flowgraph.plugins ?? []).map((name) => {
    const { pluginFile } = registry.definitions.find(({ plugin }) => plugin === name) ?? {};
    return { name: pluginName(name), pluginFile };
  });
  const files = [...new Set(entries.flatMap(({ pluginFile }) => pluginFile ?? []))];
  const plugins = entries.map(({ name, pluginFile = '' }) => [name, files.indexOf(pluginFile)] as const);
  return htmlOf({ examples, plugins, files: stowage.files(), backend }, files);
}

/** Has every example that a tab can run on the data that it ships. */
export async function playgroundPage({ backend }: ExportOptions): Promise<string> {
  const stowage = new Stowage(mostData.ofExample, () => {});
  const examples: Example[] = [];
  for (const name of new Set([firstExample, ...exampleNames()])) {
    try {
      const flowgraph = await loadFlowgraph(name);
      examples.push({ title: flowgraph.name ?? name, text: await stowage.add(flowgraph, allBlocks) });
    } catch (error) {
      if (!isInputError(error)) throw error;
    }
  }
  return htmlOf({ examples, plugins: [], files: stowage.files(), backend }, []);
}

export async function writePage(file: string, html: string): Promise<void> {
  if (existsSync(file) && !/\.html?$/i.test(file)) {
    throw new InputError('it exists, and is no page; give `--export` a name that ends in .html', { file });
  }
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, html);
  } catch (error) {
    throw new InputError(`cannot be written: ${messageOf(error)}`, { file });
  }
}
