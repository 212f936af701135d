// Shared by the tests of `channel-file`, `dataset` and `save`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, take, toArray } from 'rxjs';
import { writeArrayFile } from '../../src/api-node.js';
import { scratchFolder } from '../support/machine.js';

export const framesOf = (frames, count = Infinity) => lastValueFrom(frames.pipe(take(count), toArray()));

/** An array whose element at each place is `value(...subscripts)`: a number, or [re, im]. */
export function tabulate(shape, value) {
  const size = shape.reduce((count, each) => count * each, 1);
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((count, each) => count * each, 1));
  for (let i = 0; i < size; i++) {
    [re[i], im[i] = 0] = [value(...shape.map((each, axis) => Math.floor(i / strides[axis]) % each))].flat();
  }
  return { shape, re, im };
}

export function fileOf(arrays, name = 'data.npz', folder = scratchFolder()) {
  writeArrayFile(join(folder, name), arrays);
  return join(folder, name);
}

export function flowgraphOf(graph, folder = scratchFolder()) {
  writeFileSync(join(folder, 'flowgraph.json'), JSON.stringify({ version: 1, ...graph }));
  return join(folder, 'flowgraph.json');
}
