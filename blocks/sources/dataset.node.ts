import { defineBlock, modulations, param } from '../../src/api.js';
import { loadDataset, storedFields } from './shared/stored-link.node.js';

export const dataset = defineBlock({
  type: 'dataset',
  kind: 'source',
  summary: 'Received signals and their channels, or bits and LLRs, from a .npz or MAT file, one frame for each row.',
  doc: `Frame n is y = H·x + noise as row n of the file has it, with K = 1:

| variable | shape | |
|---|---|---|
| \`y\` | [N,B] or [N,B,T] | |
| \`H\` | [N,B,U], or [B,U] for all rows | may be missing only where \`x\` has the shape of \`y\` |
| \`x\` | [N,U] or [N,U,T] | optional: the points that were sent, for \`errors\` |
| \`noisePower\`, \`signalPower\` | one value, or N | optional |

A file without \`y\` may hold \`llr\` for a decoder or \`bits\` for an encoder, and the \`payload\` that was sent, each as
[N,count] or [N,U,count]. A coded link that \`save\` wrote comes back whole, with its carriers and its code.

The run ends with the last row. Uncompressed files and MAT v7.3 files are streamed, at any size; an array that must be
unpacked may take up to 1 GiB.`,
  params: {
    path: param.path({ description: 'The .npz or MAT file.' }),
    modulation: param.choice(modulations, {
      optional: true,
      description: 'The constellation that was sent: for `x`, and for blocks that must know it, such as `demap`.',
    }),
    power: param.number({
      optional: true,
      min: 1e-30,
      max: 1e30,
      description: 'Mean power of the constellation. By default 1, or the file’s `signalPower` if `x` has that.',
    }),
    noisePower: param.number({
      optional: true,
      min: 0,
      description: 'N0 for each complex sample, in place of the file’s. It adds no noise.',
    }),
    positiveLlr: param.integer({
      default: 1,
      min: 0,
      max: 1,
      description: 'The bit that a positive LLR in the file stands for: 1 as here and in Sionna, or 0 as in MATLAB.',
    }),
  },
  gives: [],
  mayGive: storedFields,
  willGive: (_, { readers }) => storedFields.filter((field) => readers[field]),
  load: loadDataset,
  count: (_, { count }) => count,
  shape: (_input, _params, { shape }) => shape,

  generate: (index, { data: { readers }, kernels }) =>
    Object.fromEntries(
      storedFields.flatMap((field) => (readers[field] ? [[field, readers[field](index, kernels)]] : [])),
    ),
});
