import { complexArray, defineBlock, inject, InputError, param } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { firstEvent, link, serve, symbolsPerFrame, until } from './support.js';

const framesOf = ({ sinks }) =>
  Object.fromEntries(Object.entries(sinks.ser).map(([series, { symbols }]) => [series, symbols / symbolsPerFrame]));

test('it starts mid-range and runs past the stop rule', async () => {
  const { ok, runsOn } = await serve({ ...link, stop: { frames: 2 } });
  await runsOn(10);
  const { status, blocks } = await ok('GET', '/api/state');
  expect([status, blocks.noise.params.snrDb, blocks.plain.params.snrDb]).toEqual(['running', 4, 4]);
});

test('after changes and a reset, stepping gives the very results of a run', async () => {
  const { ok, steps } = await serve();
  await ok('PATCH', '/api/blocks/noise', { snrDb: 6 });
  await ok('POST', '/api/blocks', { after: 'noise', type: 'quantizer', params: { bits: 3 } });
  await ok('POST', '/api/pause');
  expect(await ok('POST', '/api/reset')).toMatchObject({ status: 'paused', frames: 0 });
  const changed = { ...inject(link, 'noise: quantizer bits=3'), sweep: { 'noise.snrDb': [6] }, stop: { frames: 5 } };
  const { points } = await runFlowgraph(changed);
  expect((await steps(5)).sinks).toEqual(points[0].sinks);
});

test('a change restarts the counters after it, through `follows` too, and no others', async () => {
  const { ok, steps, url } = await serve();
  await ok('POST', '/api/pause');
  await ok('POST', '/api/reset');
  await steps(3);
  expect(framesOf(await ok('PATCH', '/api/blocks/channel', { antennas: 6 }))).toEqual({ zf: 0, lmmse: 0, bound: 3 });
  await steps(2);
  const injected = await ok('POST', '/api/blocks', { after: 'noise', before: 'zf', type: 'quantizer' });
  expect(injected.changed).toBe('quantizer');
  expect(framesOf(injected)).toEqual({ zf: 0, lmmse: 2, bound: 5 });
  await steps(1);
  expect(framesOf(await ok('PATCH', '/api/blocks/noise', { snrDb: 4 }))).toEqual({ zf: 1, lmmse: 3, bound: 6 });
  expect(framesOf(await ok('PATCH', '/api/blocks/noise', { snrDb: 5 }))).toEqual({ zf: 0, lmmse: 0, bound: 0 });
  expect((await firstEvent(url)).marks.map(({ label }) => label)).toEqual(['antennas 6', '+ quantizer', 'snrDb 5']);
});

test('an impairment that is switched off, or removed, leaves no trace', async () => {
  const { ok, steps } = await serve();
  const replay = async () => {
    await ok('POST', '/api/pause');
    await ok('POST', '/api/reset');
    return (await steps(3)).sinks.ser.zf;
  };
  const clean = await replay();
  await ok('POST', '/api/blocks', { after: 'noise', type: 'quantizer', name: 'adc 1/2', params: { bits: 1 } });
  expect((await replay()).ser).toBeGreaterThan(clean.ser);
  await ok('PATCH', '/api/blocks/adc%201%2F2', { enabled: false });
  expect(await replay()).toEqual(clean);
  expect((await ok('DELETE', '/api/blocks/adc%201%2F2')).connect).toEqual(link.connect);
  expect(await replay()).toEqual(clean);
});

test('changes that arrive together are all applied', async () => {
  const { ok, state } = await serve();
  await Promise.all([
    ok('PATCH', '/api/blocks/tx', { modulation: '16-QAM' }),
    ok('PATCH', '/api/blocks/channel', { correlation: 0.5 }),
    ok('PATCH', '/api/blocks/plain', { snrDb: null, noisePower: 0.1 }),
  ]);
  const { tx, channel, plain } = state().blocks;
  expect([tx.params.modulation, channel.params.correlation]).toEqual(['16qam', 0.5]);
  expect(plain.params).toEqual({ noisePower: 0.1, reference: 'user', enabled: true });
});

test('an invalid change gets 400 and its reason, and the graph runs on as before', async () => {
  const { ask, state, runsOn } = await serve(inject(link, 'noise: fragile'));
  await runsOn();
  const paramsOf = () => Object.values(state().blocks).map(({ params }) => params);
  const before = paramsOf();
  for (const [method, path, body, reason] of [
    ['PATCH', '/noise', { snr: 3 }, 'did you mean `snrDb`'],
    ['PATCH', '/noise', { snrDb: 'loud' }, 'finite number'],
    ['PATCH', '/noise', { snrDb: [1, 2] }, 'finite number'],
    ['PATCH', '/noise', { snrDb: { from: 0, to: 4, step: 1 } }, 'finite number'],
    ['PATCH', '/noise', '{"snrDb": 1e999}', 'finite number'],
    ['PATCH', '/noise', { snrDb: 3, reference: 'moon' }, 'moon'],
    ['PATCH', '/noise', { noisePower: 1 }, 'exactly one'],
    ['PATCH', '/noise', { type: 'zf' }, '`type` cannot change'],
    ['PATCH', '/noise', '{"__proto__": 1}', 'unknown parameter'],
    ['PATCH', '/noise', '[1]', 'JSON object'],
    ['PATCH', '/noise', 'snrDb=3', 'must be JSON'],
    ['PATCH', '/nois', { snrDb: 3 }, 'did you mean `noise`'],
    ['PATCH', '/%E0', {}, 'malformed'],
    ['PATCH', '/tx', { users: 9 }, 'zf'],
    ['PATCH', '/tx', { length: 1e9 }, 'over the limit'],
    ['PATCH', '/fragile', { fault: 'setup' }, 'no tables'],
    ['POST', '', { after: 'zf', type: 'awgn', params: { snrDb: 1 } }, 'estimate'],
    ['POST', '', { after: 'ser', type: 'quantizer' }, 'no edge'],
    ['POST', '', { after: 'noise', type: 'quantizer', bits: 3 }, 'unknown key `bits`'],
    ['POST', '', { after: 'noise' }, '`type` must be text'],
    ['DELETE', '/channel', undefined, 'needs the field `channel`'],
    ['DELETE', '/tx', undefined, 'is a source'],
  ]) {
    const { status, json } = await ask(method, `/api/blocks${path}`, body);
    expect([status, json.error]).toEqual([400, expect.stringContaining(reason)]);
  }
  await runsOn();
  expect(paramsOf()).toEqual(before);
  expect(framesOf(state()).zf).toBe(state().frames);
});

const feed = defineBlock({
  kind: 'source',
  type: 'feed',
  summary: 'Streams zeros.',
  gives: ['signal'],
  async *stream() {
    for (;;) yield { signal: complexArray([1, 1, 8]) };
  },
});

const picky = defineBlock({
  type: 'picky',
  summary: 'Learns from a frame that it is too short.',
  params: { least: param.integer({ default: 1, description: 'The shortest frame.' }) },
  needs: ['signal'],
  gives: [],
  stateful: true,
  process({ signal }, { params }) {
    if (signal.shape[2] < params.least) throw new InputError('the frame is too short');
    return {};
  },
});

test.each(['symbols', 'feed'])('a value that only a frame from %s refuses gets 400 in a stateful graph', async (tx) => {
  const graph = { blocks: { tx, picky: 'picky' }, connect: ['tx -> picky'] };
  const { ask, runsOn, state } = await serve(graph, { blocks: [feed, picky] });
  await runsOn();
  const { status, json } = await ask('PATCH', '/api/blocks/picky', { least: 9 });
  expect([status, json.error]).toEqual([400, expect.stringContaining('too short')]);
  await runsOn();
  expect(state()).toMatchObject({ status: 'running', blocks: { picky: { params: { least: 1 } } } });
});

test('a block that throws stops the graph but not the server, and a change mends it', async () => {
  const failures = [];
  const { ok, reaches, runsOn, state } = await serve(inject(link, 'noise: fragile'), {
    onFailure: (message) => failures.push(message),
  });
  await ok('PATCH', '/api/blocks/fragile', { fault: 'frame' });
  await reaches('failed');
  expect((await ok('GET', '/api/state')).error).toEqual({ block: 'fragile', message: failures[0] });
  expect(failures).toEqual([expect.stringContaining('boom')]);
  await ok('PATCH', '/api/blocks/fragile', { fault: 'warn' });
  await runsOn(5);
  expect(state()).toMatchObject({ error: null, blocks: { fragile: { warnings: [{ message: 'it creaks' }] } } });
});

test("each block has a frame rate, and the blocks' shares of the time make a whole", async () => {
  const { state } = await serve();
  await until(() => expect(state().framesPerSecond).toBeGreaterThan(0));
  const { blocks, framesPerSecond } = state();
  for (const block of Object.values(blocks)) expect(block.framesPerSecond).toBe(framesPerSecond);
  expect(Object.values(blocks).reduce((sum, { timeShare }) => sum + timeShare, 0)).toBeCloseTo(1, 2);
});
