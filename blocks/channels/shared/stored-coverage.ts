// Which of a file's channels a run of `channel-file` meets: blocked ones, and a part of the draws.
import { InputError } from '../../../src/api.js';
import { product, type NamedAxis } from '../../shared/stored-axes.js';

type Floats = Float32Array | Float64Array;
type Axis = Omit<NamedAxis<string>, 'name'>;

interface Channels<Name> {
  readonly re: Floats;
  readonly im: Floats;
  readonly axes: readonly NamedAxis<Name>[];
}

const placeAlong = ({ size, stride }: Axis, element: number) => (size > 1 ? Math.floor(element / stride) % size : 0);
const upTo = (length: number) => Array.from({ length }, (_, i) => i);

/** Leaves out the positions, or with a `user` axis the draws, at which a channel is zero on every antenna and carrier. */
export function withoutBlocked<Name extends string>({ re, im, axes }: Channels<Name>, path: string): Channels<Name> {
  const along = (...names: string[]): Axis => axes.find(({ name }) => names.includes(name)) ?? { size: 1, stride: 0 };
  const [user, draw] = [along('user', 'position'), along('draw')];
  const heard = new Uint8Array(draw.size * user.size);
  for (let i = 0; i < re.length; i++) {
    if (re[i] !== 0 || im[i] !== 0) heard[placeAlong(draw, i) * user.size + placeAlong(user, i)] = 1;
  }
  const arePositions = axes.some(({ name }) => name === 'position');
  const draws = upTo(draw.size).filter((d) => {
    const users = heard.subarray(d * user.size, (d + 1) * user.size);
    return arePositions ? users.includes(1) : !users.includes(0);
  });
  const users = upTo(user.size).filter((u) => draws.every((d) => heard[d * user.size + u]));
  if (draws.length === 0 || users.length === 0) {
    throw new InputError('`skipBlocked` leaves no channel, since every draw or position has one that is all zero', {
      file: path,
    });
  }
  const [keptDraws, keptUsers] = [new Set(draws), new Set(users)];
  const isKept = (_: number, i: number) => keptDraws.has(placeAlong(draw, i)) && keptUsers.has(placeAlong(user, i));
  const sizeOf = (axis: Axis) => (axis === draw ? draws.length : axis === user ? users.length : axis.size);
  const strideOf = (axis: Axis) => product(axes.filter(({ stride }) => stride < axis.stride).map(sizeOf));
  return {
    re: re.filter(isKept),
    im: im.filter(isKept),
    axes: axes.map((axis) => ({ name: axis.name, size: sizeOf(axis), stride: strideOf(axis) })),
  };
}

export function zeroColumns(re: Floats, im: Floats, { size, stride }: Axis, skipped: boolean): string | undefined {
  const heard = new Uint8Array(re.length / size);
  for (let i = 0; i < re.length; i++) {
    if (re[i] !== 0 || im[i] !== 0) heard[Math.floor(i / (size * stride)) * stride + (i % stride)] = 1;
  }
  const count = heard.length - heard.reduce((sum, one) => sum + one, 0);
  if (count === 0) return undefined;
  const [cause, remedy] = skipped
    ? ['on an unused carrier', 'take those carriers out of the file']
    : ['at a blocked position', 'set `skipBlocked: true` to leave them out'];
  return `${count} of the file's ${heard.length} channels are all zero, as ${cause}, and their users' symbols are lost at any SNR; ${remedy}`;
}

/** Each draw's power over the mean of all, in dB, down to −60. */
export function levelsOf(re: Floats, im: Floats, draw: Axis): Float64Array {
  const energies = new Float64Array(draw.size);
  for (let i = 0; i < re.length; i++) energies[placeAlong(draw, i)] += re[i] ** 2 + im[i] ** 2;
  const mean = meanOf(energies);
  return energies.map((energy) => 10 * Math.log10(Math.max(energy / mean, 1e-6)));
}

const meanOf = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Whether taking this many draws in order misses the file's mean level by over 0.5 dB, and by more than chance would. */
export function isUneven(levels: Float64Array, taken: number): boolean {
  const extra = taken % levels.length;
  const mean = meanOf(levels);
  const spread = Math.sqrt(meanOf(levels.map((level) => (level - mean) ** 2)));
  const offset = Math.abs(meanOf(levels.subarray(0, extra)) - mean);
  const byChance = spread * Math.sqrt(1 / extra - 1 / levels.length);
  return offset > 4 * byChance && (offset * extra) / taken > 0.5;
}
