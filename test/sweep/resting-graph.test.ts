// A graph serves shard after shard. One with a plugin that has a `setup` is built anew for each, and is the reference.
import { defineBlock } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';

const pass = defineBlock({
  type: 'pass',
  summary: 'Does nothing.',
  needs: [],
  gives: [],
  setup: () => ({}),
  process: () => ({}),
});

function pointsOf(middle, equalizer, workers) {
  const blocks = {
    tx: { type: 'symbols', users: 6, length: 2 },
    channel: { type: 'rayleigh', antennas: 8 },
    ...middle,
    noise: { type: 'awgn', snrDb: 10 },
    equalizer: { type: equalizer },
  };
  const flowgraph = {
    blocks: { ...blocks, ser: { type: 'errors' }, evm: { type: 'evm' } },
    connect: [`${Object.keys(blocks).join(' -> ')} -> ser`, 'equalizer -> evm'],
    sweep: { 'noise.snrDb': [5, 15, 25] },
    stop: { frames: 700, errors: 400 },
  };
  return runFlowgraph(flowgraph, { workers, blocks: middle.pass && [pass], onWarning() {} }).then((run) => run.points);
}

test.each([
  ['lmmse', false],
  ['nope', true],
])('with %s, the counts and the warnings are those of a graph built anew', async (equalizer, warns) => {
  const anew = await pointsOf({ pass: { type: 'pass' } }, equalizer, 1);
  expect(anew.some(({ warnings }) => warnings.some(({ block }) => block === 'equalizer'))).toBe(warns);
  for (const workers of [1, 2]) expect(await pointsOf({}, equalizer, workers)).toEqual(anew);
});
