// Whatever is typed, the answer is a plan or an InputError; and what is typed well means what it says.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { openFlowgraph } from '../../src/cli/open-flowgraph.js';
import { decodeText } from '../../src/base/decode-text.js';
import { planFlowgraph } from '../../src/graph/plan.js';
import { scratchFolder } from '../support/machine.js';
import { link, planText } from './support.js';

const runs = (numRuns) => ({ seed: 8, numRuns });

const token = fc.constantFrom(
  ...'[]{}:,-#&*!|>?%@`"\'=. \t\n\\0',
  ...'-> &a *a <<: !!binary --- null .inf 1e999 -0 __proto__ constructor follows type tx noise sweep. \u2028 😀'.split(
    ' ',
  ),
);

/** `text` with a few passages cut, or replaced by something that means much to a parser. */
const mutated = (text) =>
  fc
    .array(fc.tuple(fc.nat(text.length), fc.nat(6), fc.option(token, { nil: '' })), { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((all, [at, cut, added]) => all.slice(0, at) + added + all.slice(at + cut), text));

/** A plan must mean the same when its own flowgraph, which results record, is read again. */
async function expectPlanOrRefusal(planning) {
  const plan = await planning.catch((error) => {
    if (error.name !== 'InputError') throw error;
    expect(error.message).not.toMatch(/\[object |Cannot read prop|is not a function|call stack/);
  });
  if (!plan) return;
  const settings = ({ points }) => JSON.stringify(points.map(({ blocks }) => blocks.map(({ params }) => params)));
  expect(settings(await planText(JSON.stringify(plan.flowgraph)))).toBe(settings(plan));
}

test('mutated text', async () => {
  const texts = fc.oneof(mutated(link), mutated(stringify(parse(link))), mutated(JSON.stringify(parse(link))));
  await fc.assert(
    fc.asyncProperty(texts, (text) => expectPlanOrRefusal(planText(text))),
    runs(1200),
  );
});

test('mutated bytes', async () => {
  const encodings = fc.constantFrom('utf8', 'utf16le', 'latin1');
  const property = fc.asyncProperty(encodings, fc.nat(), fc.nat(255), fc.nat(3), (encoding, at, byte, cut) => {
    const bytes = Buffer.from(link, encoding);
    bytes[at % bytes.length] = byte;
    return expectPlanOrRefusal(planText(decodeText(bytes.subarray(0, bytes.length - cut))));
  });
  await fc.assert(property, runs(300));
});

test('any value in any place', async () => {
  const placesIn = (value, path = []) =>
    typeof value === 'object'
      ? Object.keys(value).flatMap((key) => [[...path, key], ...placesIn(value[key], [...path, key])])
      : [];
  const key = fc.constantFrom('type', 'follows', 'from', 'to', 'step', 'toString', '__proto__', '', 'tx.users');
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.dictionary(key, fc.oneof(key, fc.integer(), fc.dictionary(key, key))),
  );
  const property = fc.asyncProperty(fc.constantFrom(...placesIn(parse(link))), value, (path, stranger) => {
    const flowgraph = parse(link);
    path.slice(0, -1).reduce((part, step) => part[step], flowgraph)[path.at(-1)] = stranger;
    return expectPlanOrRefusal(planText(JSON.stringify(flowgraph)));
  });
  await fc.assert(property, runs(800));
});

function plannerOfFlags() {
  const file = join(scratchFolder(), 'link.yaml');
  writeFileSync(file, link);
  return async (flags) => {
    const { flowgraph, registry } = await openFlowgraph(file, flags);
    return planFlowgraph(flowgraph, { registry });
  };
}

test('mutated --set and --inject', async () => {
  const plan = plannerOfFlags();
  const typed = (examples) =>
    fc.array(fc.oneof(fc.constantFrom(...examples), ...examples.map(mutated)), { maxLength: 2 });
  const set = typed([
    'noise.snrDb=7',
    'noise.snrDb={from: 0, to: 4, step: 2}',
    'sweep.tx.users=[1, 2]',
    'noise.snrDb={follows: tx.power}',
    'eq.type=zf',
    'eq.type=5',
    'stop.frames=1e3',
    'seed=4',
    'name=[1]',
  ]);
  const inject = typed(['noise: awgn snrDb=3 reference="user"', 'tx: user-gains gainsDb=[1, 2]', 'noise: awgn type=5']);
  await fc.assert(
    fc.asyncProperty(fc.record({ set, inject }), (flags) => expectPlanOrRefusal(plan(flags))),
    runs(800),
  );
});

test.each([
  [{ set: ['eq.type=5', 'eq.iterations=1'] }, '5 is not a block type'],
  [{ inject: ['noise: awgn type=zf'] }, 'gives two types'],
  [{ set: ['noise.snrDb=10,5'] }, 'ambiguous'],
  [{ inject: ['noise: awgn snrDb=10,5'] }, 'ambiguous'],
])('%j is refused', async (flags, cause) => {
  await expect(plannerOfFlags()(flags)).rejects.toThrow(cause);
});

test('a number arrives unchanged from a file, --set and --inject, however it is spelled', async () => {
  const plan = plannerOfFlags();
  const spelling = fc.constantFrom(
    String,
    (value) => value.toExponential(),
    (value) => value.toExponential().toUpperCase(),
    (value) => `"${value}"`,
    (value) => String(value).replace(/^-/, '−'),
  );
  const snrOf = ({ points }, name) => points[0].blocks.find((block) => block.name === name).params.snrDb;
  const number = fc.double({ min: -150, max: 300, noNaN: true }).map((value) => value + 0);
  const property = fc.asyncProperty(number, spelling, async (value, spell) => {
    const flagged = await plan({
      set: [`noise.snrDb=${spell(value)}`],
      inject: [`noise: awgn snrDb = ${spell(value)}`],
    });
    const filed = await planText(link.replace('10.5', spell(value)));
    expect([snrOf(flagged, 'noise'), snrOf(flagged, 'awgn'), snrOf(filed, 'noise')]).toEqual([value, value, value]);
  });
  await fc.assert(property, runs(100));
});
