import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, take } from 'rxjs';
import { awgn, defineBlock, defineChain, direct, errors, mapSamples, symbols } from 'rxsdr';
import { loadFlowgraph, runFlowgraph } from 'rxsdr/node';
import { checkBlock } from 'rxsdr/testing';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/machine.js';

const block = (more) => defineBlock({ type: 'mine', summary: '', needs: ['signal'], gives: ['signal'], ...more });
const turned = (signal, phase) => {
  const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
  return { signal: mapSamples(signal, (s) => ([s.re, s.im] = [s.re * cos - s.im * sin, s.re * sin + s.im * cos])) };
};

const link = (connect, more = {}) => ({
  blocks: {
    tx: { type: 'symbols', users: 4, length: 8, modulation: '16qam' },
    channel: { type: 'rayleigh', antennas: 6 },
    noise: { type: 'awgn', snrDb: 14 },
    ...(connect.join().includes('mine') && { mine: { type: 'mine' } }),
    lmmse: { type: 'lmmse' },
    ser: { type: 'errors' },
  },
  connect,
  stop: { frames: 200 },
  ...more,
});
const inLine = link(['tx -> channel -> noise -> mine -> lmmse -> ser']);

async function run(flowgraph, mine, options = {}) {
  const { points } = await runFlowgraph(flowgraph, { blocks: mine ? [mine] : [], workers: 1, ...options });
  const warnings = points.flatMap((point) => point.warnings.map(({ block, message }) => `${block}: ${message}`));
  return { counts: points.map(({ sinks }) => sinks.ser.lmmse.symbolErrors), warnings: warnings.join('\n') };
}

const alone = await run(link(['tx -> channel -> noise -> lmmse -> ser']));

describe('a sibling keeps its count beside a block that', () => {
  const needs = ['signal', 'channel', 'symbols'];
  const slips = [
    ['zeroes the signal', ({ signal }) => void signal.re.fill(0), 'its input `signal`'],
    ['replaces a plane', ({ signal }) => void (signal.re = signal.im), 'its input `signal`'],
    ['changes what was sent', ({ symbols }) => void symbols.indices.fill(0), 'its input `symbols`'],
    ['starts late', ({ channel, index }) => void (index > 70 && channel.im.fill(1)), 'its input `channel`'],
    ['edits the Gram matrix', ({ channel }, { kernels }) => void (kernels.gram(channel).re[0] += 5), 'kernels.gram'],
  ];

  test.each(slips)('%s', async (_, slip, warning) => {
    const process = (frame, context) => slip(frame, context) ?? { estimate: frame.symbols.values };
    const mine = block({ needs, gives: ['estimate'], process });
    const found = await run(link(['tx -> channel -> noise -> mine -> ser', 'noise -> lmmse -> ser']), mine);
    expect(found).toEqual({ counts: alone.counts, warnings: expect.stringContaining(warning) });
  });

  test.each(slips)('%s in a sink', async (_, slip, warning) => {
    const tally = { start: () => ({}), merge: () => ({}), result: () => ({}) };
    const add = (_tally, frame, context) => slip(frame, context);
    const mine = defineBlock({ kind: 'sink', type: 'mine', summary: '', needs, add, ...tally });
    const found = await run(link(['tx -> channel -> noise -> mine', 'noise -> lmmse -> ser']), mine);
    expect(found).toEqual({ counts: alone.counts, warnings: expect.stringContaining(warning) });
  });

  test('and checkBlock refuses an edited Gram matrix', async () => {
    const process = (frame, context) => slips.at(-1)[1](frame, context) ?? { signal: frame.signal };
    await expect(checkBlock(block({ needs, process }))).rejects.toThrow('kernels.gram');
  });
});

describe('undeclared state counts as declared state does', () => {
  const setup = () => ({ phase: 0 });
  const drifts = (more) =>
    block({ setup, process: ({ signal }, { state }) => turned(signal, (state.phase += 2e-3)), ...more });
  const variable = (more, phase = 0) => block({ process: ({ signal }) => turned(signal, (phase += 2e-3)), ...more });
  const waits = (more) =>
    block({ setup, process: ({ signal }, { state }) => turned(signal, state.phase++ > 100 ? 1 : 0), ...more });
  const chained = (more, inner = drifts({ ...more, type: 'inner' })) =>
    defineChain({ type: 'mine', summary: '', blocks: () => [inner()] });
  const echoes = (more) =>
    block({
      setup: () => ({}),
      process({ signal }, { state, kernels }) {
        const sum = kernels.add(signal, state.last ?? signal, 0.2);
        state.last = signal;
        return { signal: sum };
      },
      ...more,
    });

  test.each([
    ['in setup', drifts],
    ['in a variable', variable],
    ['that shows late', waits],
    ['in a chain', chained],
    ["that is a frame's array", echoes],
  ])('%s', async (_, make) => {
    const declared = await run(inLine, make({ stateful: true }));
    expect(declared.warnings).toBe('');
    expect(await run(inLine, make())).toEqual({
      ...declared,
      warnings: expect.stringMatching(/mine: .*stateful: true/),
    });
  });

  test('in spite of `keepsFrames: false`', async () => {
    const { counts } = await run(inLine, echoes({ stateful: true }));
    const found = await run(inLine, echoes({ stateful: true, keepsFrames: false }));
    expect(found).toEqual({ counts, warnings: expect.stringContaining('keeps an array') });
  });

  test("in a plugin's module, on two workers", async () => {
    const folder = scratchFolder();
    writeFileSync(
      join(folder, 'mine.js'),
      `import { defineBlock, mapSamples } from 'rxsdr';
      let phase = 0;
      const turned = ${turned.toString().replace(/\(0,\s*[\w.]+\.mapSamples\)|[\w.]+\.mapSamples/, 'mapSamples')};
      export const mine = defineBlock({ type: 'mine', summary: '', needs: ['signal'], gives: ['signal'],
        process: ({ signal }) => turned(signal, (phase += 2e-3)) });`,
    );
    writeFileSync(join(folder, 'link.json'), JSON.stringify({ ...inLine, plugins: ['./mine.js'] }));
    const found = await run(await loadFlowgraph(join(folder, 'link.json')), undefined, { workers: 2 });
    const { counts } = await run(inLine, variable({ stateful: true }));
    expect(found).toEqual({ counts, warnings: expect.stringContaining('outside `setup`') });
  });

  test('after a resume', async () => {
    const out = scratchFolder();
    await run({ ...inLine, stop: { frames: 50 } }, drifts(), { out });
    const { counts } = await run(inLine, drifts({ stateful: true }));
    expect((await run(inLine, drifts(), { out, resume: true })).counts).toEqual(counts);
  });
});

test("a merge's write to a field of the plugin's own reaches no other block", async () => {
  class Table {
    values = new Int32Array([1]);
  }
  const common = { summary: '', needs: ['table'] };
  const source = defineBlock({
    kind: 'source',
    type: 'tables',
    summary: '',
    gives: ['table'],
    generate: () => ({ table: new Table() }),
  });
  const combine = ([, { table }]) => (table.values[0]++, {});
  const merge = defineBlock({ ...common, kind: 'merge', type: 'mine', gives: [], combine });
  const add = (tally, { table }) => void (tally.sum += table.values[0]);
  const tally = { start: () => ({ sum: 0 }), result: ({ sum }) => ({ sum }) };
  const sink = defineBlock({ ...common, kind: 'sink', type: 'total', add, ...tally });
  const flowgraph = {
    blocks: { a: { type: 'tables' }, b: { type: 'tables' }, mine: { type: 'mine' }, total: { type: 'total' } },
    connect: ['a -> mine -> total', 'b -> mine', 'b -> total'],
    stop: { frames: 20 },
  };
  const [{ sinks, warnings }] = (await runFlowgraph(flowgraph, { blocks: [source, merge, sink] })).points;
  expect(sinks.total).toEqual({ mine: { sum: 20 }, b: { sum: 20 } });
  expect(warnings).toEqual([{ block: 'mine', message: expect.stringContaining('its input `table`'), frames: 20 }]);
});

test('scratch memory and a cache are no breach', async () => {
  const mine = block({
    setup: () => ({ scratch: new Float32Array(48) }),
    process({ signal }, { state }) {
      state.scratch.set(signal.re);
      state.gain ??= 1;
      return { signal: { ...signal, re: state.scratch.map((value) => value * state.gain) } };
    },
  });
  expect(await run(inLine, mine)).toEqual(alone);
});

test('Math.random is named, and is not taken for state', async () => {
  const { warnings } = await run(inLine, block({ process: ({ signal }) => turned(signal, Math.random()) }));
  expect(warnings).toMatch(/^mine: it draws from `Math.random`[^\n]*$/);
});

describe('a late NaN is blamed on its maker', () => {
  const spoils = (type) => block({ type, process: ({ signal, index }) => turned(signal, index === 77 ? NaN : 0) });

  test('in a flowgraph', async () => {
    await expect(run(inLine, spoils('mine'))).rejects.toThrow(/^block `mine` gave NaN.*frame 77/);
  });

  test('in a chain', async () => {
    const inner = spoils('inner');
    const chain = defineChain({ type: 'mine', summary: '', blocks: () => [inner(), awgn({ snrDb: 50 })] });
    await expect(run(link(['tx -> mine -> channel -> noise -> lmmse -> ser']), chain)).rejects.toThrow(
      /^block `inner` in chain `mine` gave NaN/,
    );
  });

  test('in a pipe', async () => {
    const result = symbols({ length: 4 }).pipe(take(99), spoils('mine')(), awgn({ snrDb: 9 }), direct(), errors());
    await expect(lastValueFrom(result)).rejects.toThrow(/^block `mine` gave NaN/);
  });
});
