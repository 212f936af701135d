import { checkArrayTarget, createArrayWriter, type ArrayData } from '../../src/api-node.js';
import { defineBlock, InputError, param, type Fields, type Kernels } from '../../src/api.js';
import { bitArraysOf } from './shared/bit-arrays.node.js';

/** The variables whose third axis is time. */
const timed = ['y', 'x', 'estimate', 'llr'];

function holdsSomething(has: (field: 'signal' | 'bits' | 'llr') => boolean): void {
  if (!has('signal') && !has('bits') && !has('llr'))
    throw new InputError('it needs the field `signal`, `bits` or `llr`');
}

export const save = defineBlock({
  type: 'save',
  kind: 'sink',
  summary: 'Writes signals, channels, estimates, LLRs and bits to a .npz or MAT file.',
  doc: `Writes whichever of these the frames have, with one row for each carrier of each frame:

| variable | shape | type |
|---|---|---|
| \`y\` | [N,B,T] | complex float32 |
| \`H\` | [N,B,U] | complex float32 |
| \`x\`, \`estimate\` | [N,U,T] | complex float32 |
| \`variance\` | [N,U] | float32 |
| \`llr\` | [N,U,T,bits] | float32 |
| \`noisePower\`, \`signalPower\` | [N] | float64 |

A link that carries bits adds these, with one row for each frame: \`payload\` and \`bits\` [F,U,count]; \`blockLlr\`, each
user's LLRs in the order of the coded bits; and \`code\`, \`carriers\` and \`payloadBitsPerSymbol\` for \`dataset\`.

A frame shorter than the first, as the last of a recording is, is filled with zeros, with a warning.
Rows wait on disk, and the file appears whole when the run ends or is interrupted. A .npz file can have any size; a MAT
file takes 2 GiB a variable. \`dataset\` reads the file back.`,
  params: {
    path: param.path({ writes: true, description: 'Ends in .npz or .mat, which sets the format.' }),
    overwrite: param.boolean({
      default: false,
      description: 'Replace any file at `path`. Otherwise only one that `save` wrote, unchanged since, is replaced.',
    }),
  },
  needs: [],
  uses: [
    'signal',
    'bits',
    'payload',
    'code',
    'payloadBitsPerSymbol',
    'channel',
    'symbols',
    'noisePower',
    'signalPower',
    'estimate',
    'variance',
    'llr',
  ],
  checkInput: (fields) => holdsSomething((field) => fields.has(field)),
  stateful: true,
  keepsFrames: false,
  load: async ({ path, overwrite }) => checkArrayTarget(path, { overwrite }),
  setup: ({ params: { path, overwrite } }) => ({
    writer: createArrayWriter(path, { overwrite }),
    firstLengths: new Map<string, number>(),
  }),
  start: () => ({ frames: 0, rows: 0 }),
  add(tally, frame, { state: { writer, firstLengths }, kernels, warn }) {
    holdsSomething((field) => frame[field] !== undefined);
    const carriers = frame.signal?.shape[0] ?? 1;
    const arrays = arraysOf(frame, carriers, kernels);
    for (const name of timed.filter((each) => each in arrays)) {
      const length = arrays[name].shape[2];
      const first = firstLengths.get(name) ?? length;
      firstLengths.set(name, first);
      if (length >= first) continue;
      arrays[name] = padded(arrays[name], first);
      warn(`a short frame has ${length} sample times, and is filled with zeros up to ${first}`);
    }
    writer.append(arrays);
    tally.frames++;
    tally.rows += carriers;
  },
  result: (tally) => ({ ...tally }),
  flush: (_, { state }) => state.writer.finish(),
  // A run that fails keeps the rows that it had made.
  close: ({ state }) => state.writer.finish(),
});

function arraysOf(frame: Partial<Fields>, carriers: number, kernels: Kernels): Record<string, ArrayData> {
  const { signal, channel, symbols, noisePower, signalPower, estimate, variance, llr } = frame;
  const perRow = (value?: number) =>
    value === undefined ? undefined : { shape: [carriers], re: new Float64Array(carriers).fill(value) };
  const arrays = {
    y: signal,
    H: channel,
    x: symbols?.values,
    noisePower: perRow(noisePower),
    signalPower: perRow(signalPower),
    estimate,
    variance: variance && estimate && { shape: estimate.shape.slice(0, 2), re: variance },
    llr: llr && estimate && { shape: [...estimate.shape, llr.length / estimate.re.length], re: llr },
    ...bitArraysOf(frame, kernels),
  };
  return Object.fromEntries(Object.entries(arrays).flatMap(([name, data]) => (data ? [[name, data]] : [])));
}

function padded({ shape, re, im }: ArrayData, length: number): ArrayData {
  const [carriers, streams, times, bits = 1] = shape;
  const pad = (plane: ArrayData['re']) => {
    const longer = new Float32Array(carriers * streams * length * bits);
    for (let row = 0; row < carriers * streams; row++) {
      longer.set(plane.subarray(row * times * bits, (row + 1) * times * bits), row * length * bits);
    }
    return longer;
  };
  return { shape: shape.with(2, length), re: pad(re), im: im && pad(im) };
}
