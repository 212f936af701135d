import { defineBlock, InputError, limits, param, type Random } from '../../src/api.js';
import { impairment, rowFactors } from './shared/levels.js';

/** The start of a shuffle, so that a larger count kills the same streams and more. */
function drawStreams(count: number, streams: number, random: Random): number[] {
  const order = Array.from({ length: streams }, (_, stream) => stream);
  for (let i = 0; i < count; i++) {
    const pick = i + random.integer(streams - i);
    [order[i], order[pick]] = [order[pick], order[i]];
  }
  return order.slice(0, count);
}

export const deadAntennas = defineBlock({
  ...impairment,
  type: 'dead-antennas',
  summary: 'Streams that have failed, unknown to the receiver.',
  doc: `y = 0 in each dead stream, and y = x in the others. The receiver's channel still has the dead antennas' rows. Before the
channel, the block silences users. A \`count\` of 0 is off.`,
  params: {
    count: param.integer({
      default: 1,
      min: 0,
      max: limits.antennas,
      usual: [0, 16],
      description: 'How many are dead; they are drawn for each burst, or once for a stream.',
    }),
    which: param.numbers({
      optional: true,
      integer: true,
      min: 0,
      description: 'The dead streams, counted from 0, instead of a drawn `count`.',
    }),
    continuous: param.boolean({ default: false, description: 'Draws them once, for all frames.' }),
  },
  needs: ['signal'],
  gives: ['signal'],
  check({ count, which }) {
    const listed = [which ?? []].flat();
    const twice = listed.find((stream, i) => listed.indexOf(stream) < i);
    if (twice !== undefined)
      throw new InputError(
        `\`which\` lists stream ${twice} twice; it takes the numbers of the dead streams, like [0, 5]`,
      );
    if (which !== undefined && count !== 1 && count !== listed.length)
      throw new InputError('give `count` or `which`, not both');
  },
  shape({ streams }, { count, which }) {
    if (!streams) return;
    const missing = [which ?? []].flat().find((stream) => stream >= streams);
    if (missing !== undefined)
      throw new InputError(`\`which\` names stream ${missing}, but the streams here are 0 to ${streams - 1}`);
    if (count > streams) throw new InputError(`\`count\` must be at most the ${streams} streams here, not ${count}`);
  },
  setup: ({ random }) => ({ random, lasting: new Map<number, number[]>() }),
  process({ signal, streamStart }, { params: { count, which, continuous }, state, kernels, random }) {
    if (count === 0) return { signal };
    const streams = signal.shape[1];
    if ((continuous || streamStart !== undefined) && !state.lasting.has(streams))
      state.lasting.set(streams, drawStreams(count, streams, state.random));
    const dead =
      which === undefined ? (state.lasting.get(streams) ?? drawStreams(count, streams, random)) : [which].flat();
    const gains = Array.from({ length: streams }, () => 1);
    for (const stream of dead) gains[stream] = 0;
    return { signal: kernels.scaleRows(signal, rowFactors(gains, signal, kernels)) };
  },
});
