import { defineBlock } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { warmed } from './measure.js';
import { chain } from './workloads.js';

/** Times a flowgraph's `entry` between a source that gives `frameAt(index)` and a sink that discards all. */
export async function framesPerSecond(entry, frameAt, seconds) {
  let frames = 0;
  const source = defineBlock({
    kind: 'source',
    type: 'replay',
    summary: 'Gives frames that were made before.',
    gives: Object.keys(frameAt(0)),
    stateful: true,
    keepsFrames: false,
    generate: () => frameAt(frames++),
  });
  const sink = defineBlock({
    kind: 'sink',
    type: 'discard',
    summary: 'Takes frames and does nothing.',
    needs: [],
    keepsFrames: false,
    start: () => ({}),
    add() {},
    merge: (earlier) => earlier,
    result: () => ({}),
  });
  const graph = chain({ source: { type: 'replay' }, block: entry, sink: { type: 'discard' } });
  return warmed(seconds, async (limit) => {
    frames = 0;
    const results = await runFlowgraph({ ...graph, stop: { seconds: limit } }, { workers: 1, blocks: [source, sink] });
    return frames / results.seconds;
  });
}
