import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { defineBlock, inject, parseFlowgraph } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { rewrite } from '../../src/monitor/editing/rewrite.js';
import { completionsAt } from '../../src/monitor/page/yaml/completion.js';
import { scratchFolder } from '../support/machine.js';
import { firstEvent, link, serve, until } from './support.js';

async function edit(graph = link, options = {}) {
  const served = await serve(graph, options);
  const send = async (command, request = {}) => (await served.ok('POST', `/api/page/${command}`, request)).answer;
  const view = async () => (await firstEvent(served.url)).graph;
  await send('act', { action: 'pause' });
  return { ...served, send, view };
}

const written = `# A link.
blocks:
  tx:    { type: symbols, users: 2 } # two users
  noise: { type: awgn, snrDb: 10.0 }
connect:
  - tx -> noise
`;

test('an edit changes in the text only what it must', () => {
  const flowgraph = parseFlowgraph(written);
  expect(rewrite(written, flowgraph)).toBe(written);
  expect(rewrite(written, inject(flowgraph, 'tx: jammer powerDb=3'))).toBe(`# A link.
blocks:
  tx:     { type: symbols, users: 2 } # two users
  jammer: { type: jammer, powerDb: 3 }
  noise:  { type: awgn, snrDb: 10.0 }
connect:
  - tx -> jammer -> noise
`);
});

test('an edit of an anchored block leaves the block that shares its values alone', () => {
  const text = 'blocks: { a: &shared { type: awgn, snrDb: 1 }, b: *shared }';
  const flowgraph = parseFlowgraph(text);
  const blocks = { ...flowgraph.blocks, a: { type: 'awgn', snrDb: 2 } };
  expect(parseFlowgraph(rewrite(text, { ...flowgraph, blocks })).blocks).toEqual(blocks);
});

test('a graph is built from nothing, runs as far as it is fed, and each step can be undone', async () => {
  const { send, view, state } = await edit();
  await send('open', { text: '' });
  await send('add', { type: 'awgn', params: { snrDb: 3 } });
  await send('add', { type: 'direct', after: 'awgn' });
  await send('add', { type: 'symbols' });
  expect(Object.keys(state().blocks)).toEqual(['symbols']);
  expect((await view()).blocks.map(({ idle }) => idle)).toEqual([true, true, false]);
  await send('connect', { from: 'symbols', to: 'awgn' });
  expect(Object.keys(state().blocks)).toEqual(['symbols', 'awgn', 'direct']);
  await send('disconnect', { from: 'awgn', to: 'direct' });
  await send('remove', { block: 'direct' });
  expect(parseFlowgraph((await view()).text).connect).toEqual(['symbols -> awgn']);
  await send('undo');
  await send('undo');
  expect(state().blocks.direct).toBeDefined();
  await send('redo');
  expect(state().blocks.direct).toBeUndefined();
});

test('the API and the text stay in step, and a faulty text leaves the graph running', async () => {
  const { send, view, state, ok } = await edit(parseFlowgraph(written));
  await ok('PATCH', '/api/blocks/tx', { users: 3 });
  expect((await view()).text).toBe(written.replace('users: 2', 'users: 3'));
  for (const [from, to, line, message] of [
    ['snrDb', 'snrdB', 4, 'did you mean `snrDb`'],
    ['users: 2', 'users: 99999', 3, 'at most 4096'],
    ['tx -> noise', 'tx -> nois', 6, 'no block named'],
    ['connect', 'sweep: { noise.snrDb: { from: 0, to: 1, step: 1e-9 } }\nconnect', 5, 'over the limit'],
  ]) {
    await send('write', { text: written.replace(from, to) });
    expect((await view()).problem).toMatchObject({ line, message: expect.stringContaining(message) });
    expect(state().blocks.tx.params.users).toBe(3);
  }
  await send('write', { text: written });
  expect([(await view()).problem, state().blocks.tx.params.users]).toEqual([undefined, 2]);
});

test('no text sets a path or an address, loads code, or drops a block that writes', async () => {
  const [own, other] = ['own.cf32', 'other.cf32'].map((name) => join(scratchFolder(), name));
  const blocks = { tx: { type: 'symbols' }, out: { type: 'record', path: own } };
  const granted = { blocks, connect: ['tx -> out'] };
  const { send, view, ask } = await edit(granted);
  const beside = (entry) => ({ blocks: { ...blocks, more: entry }, connect: ['tx -> out', 'tx -> more'] });
  for (const [flowgraph, message] of [
    [{ ...granted, plugins: ['./mine.js'] }, 'loads code'],
    [{ ...granted, blocks: { ...blocks, out: { type: 'record', path: other } } }, 'sets no paths'],
    [{ ...granted, sweep: { 'out.path': [other] } }, 'sets no paths'],
    [beside({ type: 'record', path: other }), 'needs a path'],
    [beside({ type: 'packets', path: other }), 'sets no paths'],
    [{ ...granted, blocks: { tx: blocks.tx }, connect: [] }, 'holds a file'],
    [{ ...granted, seed: 2 }, 'holds a file'],
  ]) {
    await send('write', { text: JSON.stringify(flowgraph) });
    expect((await view()).problem.message).toContain(message);
    expect((await ask('POST', '/api/page/startSweep', {})).status).toBe(400);
  }
  expect((await ask('POST', '/api/page/open', { text: JSON.stringify(granted) })).json.error).toContain('holds a file');
  expect(existsSync(other)).toBe(false);
});

test("a sweep gives a run's points, and draws them with the theory", async () => {
  const flowgraph = { ...link, sweep: { 'noise.snrDb': [0, 4] }, stop: { frames: 10 } };
  const { send, url } = await edit();
  await send('write', { text: JSON.stringify(flowgraph) });
  await send('startSweep');
  await until(async () => expect((await firstEvent(url)).sweep.status).toBe('done'));
  expect(JSON.parse(await send('results')).points).toEqual((await runFlowgraph(flowgraph, { workers: 1 })).points);
  expect((await firstEvent(url)).figures[0].svg).toContain('theory');
});

test("a sink's own rate, a block's findings and its packets reach the page", async () => {
  const finder = defineBlock({
    type: 'finder',
    summary: 'Finds a power and a packet in each frame, and every fourth packet is bad.',
    needs: [],
    gives: ['findings', 'packets'],
    process: ({ index }) => ({
      findings: { noisePower: 0.01 },
      packets: [{ bytes: Uint8Array.of(index, 7), ok: index % 4 > 0, sample: 0, linkType: 3 }],
    }),
  });
  const losses = defineBlock({
    kind: 'sink',
    type: 'losses',
    summary: 'Counts bad packets.',
    needs: ['packets'],
    shows: { metrics: { loss: { label: 'Loss', rate: { errors: 'bad', trials: 'all' } } } },
    start: () => ({ bad: 0, all: 0 }),
    add: (tally, { packets }) => void Object.assign(tally, { bad: tally.bad + !packets[0].ok, all: tally.all + 1 }),
    result: (tally) => ({ ...tally, loss: tally.bad / tally.all }),
  });
  const blocks = { tx: 'symbols', rx: 'direct', finder: 'finder', losses: 'losses' };
  const { send, steps, url } = await edit(
    { blocks, connect: ['tx -> rx -> finder -> losses'] },
    { blocks: [finder, losses] },
  );
  await send('act', { action: 'reset' });
  expect((await firstEvent(url)).awaitsFrame).toBe(true);
  await steps(8);
  const { metrics, equalizers, history, findings, packets } = await firstEvent(url);
  expect(metrics).toEqual([{ key: 'losses.loss', label: 'LOSS', log: true }]);
  expect(equalizers[0].reading['losses.loss'].value).toBe(0.25);
  expect(history.at(-1).series[0].reading['losses.loss'].value).toBe(0.25);
  expect(findings).toEqual([{ name: 'finder', figures: [['noisePowerDb', -20]] }]);
  expect(packets).toMatchObject({ good: 6, bad: 2 });
  expect(packets.latest[0]).toMatchObject({ ok: true, start: [7, 7] });
});

test.each([
  ['blocks:\n  a: { type: aw|', 'awgn'],
  ['blocks:\n  b: { type: zf }\n  a: { type: awgn, sn| }', 'snrDb'],
  ['blocks:\n  a:\n    type: awgn\n    reference: |', 'antenna'],
  ['connect:\n  - tx -> no|', 'noise'],
  ['sweep:\n  noise.s|', 'noise.snrDb'],
  ['blocks: {}\nsto|', 'stop'],
])('%j completes to %s', (text, label) => {
  const declared = { snrDb: { description: '' }, reference: { description: '', choices: ['user', 'antenna'] } };
  const awgn = { name: 'noise', type: 'awgn', declared };
  const { options } = completionsAt(text.replace('|', ''), text.indexOf('|'), true, [awgn], [awgn]);
  expect(options.map((option) => option.label)).toContain(label);
});
