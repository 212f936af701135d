import { defineBlock, limits, param, type Bits } from '../../src/api.js';
import { drawBits } from '../shared/bits/bits.js';

export const bits = defineBlock({
  kind: 'source',
  type: 'bits',
  summary: 'Random bits from each user.',
  doc: `Independent and equally likely bits, as \`{ shape: [users, count], values }\` with one bit a byte. Each user's bits
of one frame are one block. \`payload\` holds the same bits, and reaches the sinks unchanged.`,
  params: {
    users: param.integer({
      default: 1,
      min: 1,
      max: limits.users,
      usual: [1, 128],
      description: 'U, the number of users.',
    }),
    count: param.integer({
      default: 1200,
      min: 1,
      usual: [24, 8448],
      label: 'Payload bits',
      description: "Each user's bits in a frame.",
    }),
  },
  gives: ['bits', 'payload'],
  shape: (_, { users, count }) => ({ users, bits: count }),
  theory: (_, { users }) => ({ users }),
  generate(_, { params: { users, count }, kernels, random }) {
    const drawn: Bits = { shape: [users, count], values: drawBits(kernels, users * count, random) };
    return { bits: drawn, payload: drawn };
  },
});
