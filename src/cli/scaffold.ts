// The folder that `rxsdr new` writes.
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, relative, resolve, sep } from 'node:path';
import { stringify } from 'yaml';
import { allBlocks } from '../catalogue-node.js';
import { InputError, messageOf, quote } from '../base/errors.js';
import { packageRoot, packageVersion } from '../package.js';

const blockFile = (type: string) => `import { defineBlock, mapSamples, param } from 'rxsdr';

export default defineBlock({
  type: '${type}',
  category: 'impairment',
  summary: 'Clips I and Q.',
  doc: 'y = clip(Re s) + j·clip(Im s), where clip limits to ±\`level\`. Takes and gives K×streams×T.',
  params: {
    level: param.number({ default: 1, min: 0, usual: [0, 2], description: 'The largest I or Q that passes.' }),
  },
  needs: ['signal'],
  before: ['estimate'],
  gives: ['signal'],
  bypass: true,
  process({ signal }, { params: { level } }) {
    const clip = (value: number) => Math.min(Math.max(value, -level), level);
    return {
      signal: mapSamples(signal, (sample) => {
        sample.re = clip(sample.re);
        sample.im = clip(sample.im);
      }),
    };
  },
});
`;

const testFile = (type: string) => `// Run with: rxsdr test
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { complexArray } from 'rxsdr';
import { checkBlock, runBlock } from 'rxsdr/testing';
import block from './${type}.js';

test('keeps the block contract', () => checkBlock(block));

test('clips I and Q apart', async () => {
  const signal = complexArray([1, 1, 2], [3, 0.25], [-0.25, -3]);
  const [frame] = await runBlock(block, { level: 0.5 }, { input: [{ signal }] });
  assert.deepEqual([...frame.signal.re], [0.5, 0.25]);
  assert.deepEqual([...frame.signal.im], [-0.25, -0.5]);
});
`;

function flowgraphFile(type: string, schema: string): string {
  const scalar = stringify(type).trim();
  const name = scalar !== type || ['tx', 'channel', 'noise', 'ser', 'stop'].includes(type) ? `my-${type}` : type;
  const key = (block: string) => `${block}:`.padEnd(Math.max(name.length, 'channel'.length) + 1);
  return `# yaml-language-server: $schema=${encodeURI(schema)}
version: 1
name: L-MMSE and NOPE behind ${type}
plugins: [./${type}.ts]
blocks:
  ${key('tx')} { type: symbols, users: 16, modulation: 16qam }
  ${key('channel')} { type: rayleigh, antennas: 64 }
  ${key('noise')} { type: awgn, snrDb: 16 }
  ${key(name)} { type: ${scalar}, level: 0.5 }
  ${key('lmmse')} { type: lmmse }
  ${key('nope')} { type: nope }
  ${key('ser')} { type: errors }
connect:
  - tx -> channel -> noise -> ${name} -> lmmse -> ser
  - ${name} -> nope -> ser
sweep:
  ${name}.level: [0.4, 0.6, 0.8, 1]
stop: { errors: 500, frames: 2000 }
`;
}

function packageFile(type: string): string {
  const manifest = {
    name: `rxsdr-${type}`,
    version: '0.1.0',
    type: 'module',
    exports: `./${type}.ts`,
    scripts: { test: 'rxsdr test' },
    peerDependencies: { rxsdr: `>=${packageVersion()}` },
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

/** `MyBlock`, `my_block` and `my block` all give `my-block`. */
function typeFor(name: string): string {
  const type = name
    .replace(/([a-z\d])([A-Z])/g, '$1-$2')
    .replace(/[\s_.-]+/g, '-')
    .toLowerCase();
  if (!/^[a-z][a-z\d]*(-[a-z\d]+)*$/.test(type)) {
    throw new InputError(`a block cannot be named ${quote(name)}; use letters, digits and hyphens, like \`my-block\``);
  }
  const taken = allBlocks.find(type);
  if (taken) throw new InputError(`rxsdr has a block \`${taken.type}\` already; choose another name, like my-${type}`);
  return type;
}

/** Writes a plugin named after `folder`, and returns its files' paths, with the block's first. */
export function scaffold(folder: string): string[] {
  const type = typeFor(basename(resolve(folder)));
  const schema = relative(folder, join(packageRoot(), 'schema', 'flowgraph.schema.json')).replaceAll(sep, '/');
  const files = {
    [`${type}.ts`]: blockFile(type),
    [`${type}.test.ts`]: testFile(type),
    'flowgraph.yaml': flowgraphFile(type, schema),
    'package.json': packageFile(type),
  };
  try {
    const existing = statSync(folder, { throwIfNoEntry: false });
    if (existing && !(existing.isDirectory() && readdirSync(folder).length === 0)) {
      throw new Error('it is there already; choose another name, or remove it');
    }
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text, { flag: 'wx' });
  } catch (error) {
    throw new InputError(`cannot create ${folder}: ${messageOf(error)}`);
  }
  return Object.keys(files).map((name) => join(folder, name));
}
