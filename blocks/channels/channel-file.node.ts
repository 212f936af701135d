import { defineBlock, InputError, param, type Random } from '../../src/api.js';
import { fadeOnce, propagate, receivedShape } from './shared/propagate.js';
import {
  axisNames,
  checkAxes,
  describeAxes,
  loadChannels,
  type StoredChannels,
} from './shared/stored-channels.node.js';
import { isUneven } from './shared/stored-coverage.js';

export const channelFile = defineBlock({
  type: 'channel-file',
  category: 'channel',
  summary: 'A measured or simulated channel from a .npy, .npz, MAT, HDF5 or CSV file.',
  doc: `y = H·D·x, with H (K×B×U) taken from the file, and D the users' amplitude gains from \`user-gains\`.

\`axes\` names the array's axes in the order that MATLAB or NumPy shows them. A \`user\` axis gives each user its own
channel; from a \`position\` axis the users are drawn anew for each frame, without replacement. \`carrier\` and \`draw\`
cycle in order, carriers first. Without a \`carrier\` axis, each of a frame's K carriers is another draw.
A stream meets only the first draw.
A \`*\` in the file name joins the matching files, in the order of their names, along one more axis, which comes last.

The array is held in memory, and may take up to 1 GiB.`,
  params: {
    path: param.path({ description: 'The file, or several, with a `*` in the name.' }),
    variable: param.text({
      optional: true,
      description: 'The array, or `s.field` in a struct. By default the one named `H`, or the only complex one.',
    }),
    imaginary: param.text({
      optional: true,
      description: 'The array with the imaginary part of `variable`. Pairs like `H_r` and `H_i` are joined without it.',
    }),
    axes: param.choices(axisNames, {
      optional: true,
      description: 'What each axis is. May be left out for a tall matrix with one column for each user.',
    }),
    normalize: param.choice(['mean', 'user', 'none'], {
      default: 'mean',
      description: '`mean`: the mean squared column norm over the file is 1. `user`: every column norm is 1.',
    }),
    skipBlocked: param.boolean({
      default: false,
      description:
        'Leaves out positions whose channel is all zero; with a `user` axis, the draws that have such a user.',
    }),
  },
  needs: ['signal'],
  uses: ['gains'],
  before: ['channel', 'estimate'],
  gives: ['signal', 'channel'],
  drops: ['gains'],
  check: ({ axes }) => checkAxes(axes),
  load: loadChannels,
  reads: (_, { paths }) => paths,

  shape(input, _, stored) {
    const { streams, carriers } = input;
    if (streams !== undefined) checkUsers(streams, stored);
    if (carriers && stored.names.includes('carrier') && carriers > stored.carrier.size) {
      throw new InputError(`frames have ${carriers} carriers, but ${describeAxes(stored)}; lower \`carriers\``);
    }
    return receivedShape(input, stored.antenna.size);
  },

  afterRun({ frames, fields, shape: { carriers = 1 } }, _, { levels, carrier, draw }) {
    if (fields.has('streamStart') || !isUneven(levels, Math.ceil((frames * carriers) / carrier.size))) return undefined;
    const round = Math.ceil((draw.size * carrier.size) / carriers);
    return (
      `the run does not cover the file's ${draw.size} draws evenly, and their power drifts, so its rates do not stand ` +
      `for the whole file; set \`stop.frames\` to ${round} or a multiple, without \`stop.errors\``
    );
  },

  process(frame, { data: stored, kernels, random, warn }) {
    for (const warning of stored.warnings) warn(warning);
    fadeOnce(frame, random, isFixed(stored, frame.signal.shape[0]) ? () => {} : warn);
    const index = frame.streamStart === undefined ? frame.index : 0;
    const [carriers, users] = frame.signal.shape;
    const { antenna, user, carrier, draw } = stored;
    const drawn = kernels.complex([carriers, antenna.size, users]);
    let columns = Array.from({ length: users }, (_, u) => u);
    for (let k = 0, to = 0; k < carriers; k++) {
      const step = index * carriers + k;
      const tone = step % carrier.size;
      if (stored.names.includes('position') && (k === 0 || tone === 0)) columns = choose(users, user.size, random);
      const start = tone * carrier.stride + (Math.floor(step / carrier.size) % draw.size) * draw.stride;
      for (let b = 0; b < antenna.size; b++) {
        for (let u = 0; u < users; u++, to++) {
          const from = start + b * antenna.stride + columns[u] * user.stride;
          drawn.re[to] = stored.re[from];
          drawn.im[to] = stored.im[from];
        }
      }
    }
    return propagate(drawn, frame, kernels);
  },
});

/** Whether a frame of this many carriers takes all that the file has. */
const isFixed = ({ names, draw, carrier }: StoredChannels, carriers: number) =>
  !names.includes('position') && draw.size * carrier.size <= carriers;

/** `count` different numbers below `among`, in random order: a Fisher–Yates shuffle that stores only what it moved. */
function choose(count: number, among: number, random: Random): number[] {
  const moved = new Map<number, number>();
  return Array.from({ length: count }, (_, i) => {
    const place = i + random.integer(among - i);
    const chosen = moved.get(place) ?? place;
    moved.set(place, moved.get(i) ?? i);
    return chosen;
  });
}

function checkUsers(users: number, stored: StoredChannels): void {
  const { names, user, unclear } = stored;
  if (names.includes('position') ? users <= user.size : users === user.size) return;
  if (unclear) throw unclear;
  const remedy = names.includes('position')
    ? 'lower `users`, or check the order of `axes`'
    : names.includes('user')
      ? `set \`users\` to ${user.size}, check the order of \`axes\`, or call the axis \`position\` to draw users from it`
      : 'name a `user` or `position` axis, or join one file for each user with a `*` in `path`';
  throw new InputError(`there are ${users} users, but ${describeAxes(stored)}; ${remedy}`);
}
