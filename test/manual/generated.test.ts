import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { allBlocks } from '../../src/catalogue-node.js';
import { sections } from '../../src/graph/structure.js';
import { describeBlock } from '../../src/manual/describe.js';
import { referenceMarkdown } from '../../src/manual/markdown.js';
import { flowgraphSchema } from '../../src/manual/schema.js';
import { link, retyped } from '../graph/support.js';
import { root } from '../support/cli.js';

const read = (path) => readFileSync(join(root, path), 'utf8');
const blocks = allBlocks.definitions.map(describeBlock);
const schema = JSON.parse(JSON.stringify(flowgraphSchema(blocks)));

test('the generated files are fresh', () => {
  const remedy = 'stale: run `npm run docs`';
  expect(read('docs/blocks.md'), remedy).toBe(`${referenceMarkdown(blocks)}\n`);
  expect(JSON.parse(read('schema/flowgraph.schema.json')), remedy).toEqual(schema);
});

describe('the schema', () => {
  const validate = new Ajv({ strictTypes: true }).compile(schema);
  const faultsIn = (text) => (validate(parse(text, { merge: true })) ? [] : validate.errors);

  test('has the sections that the reader has', () => {
    expect(Object.keys(schema.properties)).toEqual(['$schema', ...sections]);
  });

  test.each(readdirSync(join(root, 'flowgraphs')).filter((name) => name.endsWith('.yaml')))(
    'is named by %s, and accepts it',
    (name) => {
      const text = read(`flowgraphs/${name}`);
      expect(text.split('\n')[0]).toBe('# yaml-language-server: $schema=../schema/flowgraph.schema.json');
      expect(faultsIn(text)).toEqual([]);
    },
  );

  test("accepts version 1, links and a plugin's types", () => {
    expect(faultsIn(read('test/fixtures/flowgraphs/version-1.yaml'))).toEqual([]);
    expect(faultsIn(link)).toEqual([]);
    expect(faultsIn(retyped('type: lmmse', 'type: mine, depth: 3'))).toEqual([]);
  });

  test.each([
    ['snrDb', 'snr'],
    ['users: 2', 'users: 0'],
    ['users: 2', 'users: 1.5'],
    ['16qam', '17qam'],
    ['stop:', 'halt:'],
    ['[0, 0.5]', '{ from: 0, to: 1 }'],
    ['type: lmmse', 'kind: lmmse'],
  ])('refuses %s as %s', (passage, replacement) => {
    expect(faultsIn(retyped(passage, replacement))).not.toEqual([]);
  });
});
