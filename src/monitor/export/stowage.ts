// Fits flowgraphs for a tab, and gathers the data files that they read.
import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import type { Param } from '../../contract/params.js';
import { originOf, placeOf, type BlockEntry, type Flowgraph, type SweepValues } from '../../graph/flowgraph.js';
import { filesOf } from '../../graph/node/files.js';
import { folderOf, planWithFiles } from '../../graph/node/prepare.js';
import type { Registry } from '../../graph/registry.js';
import { readStructure } from '../../graph/structure.js';
import { isStream } from '../../sweep/reach.js';
import { atMidRange } from '../editing/draft.js';
import { rewrite } from '../editing/rewrite.js';
import { checkRule } from '../editing/rule.js';
import type { Cargo } from '../tab/messages.js';

type Change = (value: unknown, declared: Param<unknown>, key: string) => unknown;

/** Changes each value of each path parameter, in the blocks and in the sweep. */
function withPaths(flowgraph: Flowgraph, registry: Registry, change: Change) {
  const sweep = { ...flowgraph.sweep };
  const blocks = Object.entries(flowgraph.blocks).map(([name, stated]) => {
    const entry: Record<string, unknown> = { ...stated };
    for (const [param, declared] of Object.entries(registry.get(stated.type).params)) {
      if (declared.kind !== 'path') continue;
      const key = `${name}.${param}`;
      if (entry[param] !== undefined) entry[param] = change(entry[param], declared, key);
      if (key in sweep) sweep[key] = [sweep[key]].flat().map((value) => change(value, declared, key)) as SweepValues;
    }
    return [name, entry as BlockEntry] as const;
  });
  return readStructure({ ...flowgraph, blocks: Object.fromEntries(blocks), sweep });
}

/** No page tells of the folders of the machine that made it. */
export const pluginName = (plugin: string): string => (isAbsolute(plugin) ? `./${basename(plugin)}` : plugin);

export class Stowage {
  /** The real files, by their paths in the page. */
  private readonly held = new Map<string, string>();
  private readonly outerFolders: string[] = [];

  constructor(
    private readonly mostBytes: number,
    private readonly warn: (message: string) => void,
  ) {}

  /** Gives the flowgraph's text as the page shows it. If it throws, it has taken no file. */
  async add(stated: Flowgraph, registry: Registry): Promise<string> {
    const folder = folderOf(stated);
    const flowgraph = withPaths(
      atMidRange(readStructure(stated), registry),
      registry,
      (path, { writes, optional }, key) => {
        if (!writes || !optional) return path;
        this.warn(`a page writes no file, so \`${key}\` is left out`);
        return undefined;
      },
    );
    checkRule(flowgraph, { blocks: {}, connect: [], plugins: flowgraph.plugins }, registry, 'tab');
    const uses = filesOf(await planWithFiles(flowgraph, { registry, looseEnds: true }));
    const refuse = (reason: string, block: string) => new InputError(reason, placeOf(flowgraph, 'blocks', block));
    const sizes = new Map<string, number>();
    for (const { path, block } of uses) {
      if (isStream(path)) throw refuse('a page cannot hold a pipe or a device; record it to a file', block.name);
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isFile()) sizes.set(path, stats.size);
      if ([...sizes.values()].reduce((sum, size) => sum + size, 0) <= this.mostBytes) continue;
      const remedy = 'export it with a shorter file, and drop the long one on the page';
      throw refuse(`with ${basename(path)} the data is over ${this.mostBytes / 2 ** 20} MiB; ${remedy}`, block.name);
    }
    for (const path of sizes.keys()) this.held.set(this.pathInPage(path, folder), path);
    const moved = withPaths(flowgraph, registry, (path) =>
      typeof path === 'string' ? this.pathInPage(resolve(folder, path), folder) : path,
    );
    return rewrite(originOf(stated).text ?? '', { ...moved, plugins: moved.plugins.map(pluginName) });
  }

  files(): Cargo['files'] {
    return Array.from(this.held, ([path, file]) => [path, readFileSync(file, 'base64')]);
  }

  /** Files that lie together stay together, as the halves of a SigMF recording must. */
  private pathInPage(file: string, folder: string): string {
    const inside = relative(folder, file).replaceAll('\\', '/');
    if (!inside.startsWith('../') && !isAbsolute(inside)) return inside;
    if (!this.outerFolders.includes(dirname(file))) this.outerFolders.push(dirname(file));
    return `elsewhere-${this.outerFolders.indexOf(dirname(file)) + 1}/${basename(file)}`;
  }
}
