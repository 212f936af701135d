// Reads, labels and scales the array behind `channel-file`.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { openArrayFile, requireFinite, type ArrayFile, type NumericVariable } from '../../../src/api-node.js';
import { InputError, limits } from '../../../src/api.js';
import { fitSizes, mergeAxes, product } from '../../shared/stored-axes.js';
import { levelsOf, withoutBlocked, zeroColumns } from './stored-coverage.js';

export const axisNames = ['antenna', 'user', 'carrier', 'draw', 'position', 're-im'] as const;
type AxisName = (typeof axisNames)[number];
type Floats = Float32Array | Float64Array;

interface Request {
  readonly path: string;
  readonly variable: string | undefined;
  readonly imaginary: string | undefined;
  readonly axes: readonly AxisName[] | undefined;
  readonly normalize: 'mean' | 'user' | 'none';
  readonly skipBlocked: boolean;
}

/** An axis that the array lacks has size 1. */
interface Axis {
  readonly size: number;
  readonly stride: number;
}

export interface StoredChannels extends Readonly<Record<'antenna' | 'user' | 'carrier' | 'draw', Axis>> {
  readonly paths: readonly string[];
  readonly variable: string;
  readonly warnings: readonly string[];
  /** Of each draw, in dB. */
  readonly levels: Float64Array;
  readonly names: readonly AxisName[];
  readonly sizes: readonly number[];
  readonly re: Float32Array;
  readonly im: Float32Array;
  /** Where the axes were assumed: what to say if the number of users does not bear that out. */
  readonly unclear?: InputError;
}

export const describeAxes = ({ variable, names, sizes }: StoredChannels): string =>
  `\`${variable}\` is read as ${names.map((name, i) => `${sizes[i]} ${name}${sizes[i] === 1 ? '' : 's'}`).join(' × ')}`;

export function checkAxes(axes: Request['axes']): void {
  if (!axes) return;
  if (!axes.includes('antenna')) throw new InputError('`axes` must include `antenna`');
  if (axes.includes('user') && axes.includes('position')) {
    throw new InputError('`axes` cannot have both `user` and `position`; call a list of user placements `draw`');
  }
}

function matches(name: string, [first, ...parts]: readonly string[]): boolean {
  const last = parts.pop() ?? '';
  let at = first.length;
  for (const part of parts) {
    at = name.indexOf(part, at) + part.length;
    if (at < part.length) return false;
  }
  return name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length && !name.startsWith('.');
}

function filesMatching(pattern: string): string[] {
  const folder = dirname(pattern);
  const parts = basename(pattern).split('*');
  const names = existsSync(`${folder}/`) ? readdirSync(folder).filter((name) => matches(name, parts)) : [];
  if (names.length === 0) throw new InputError('no file matches; check the path', { file: pattern });
  return names.sort(new Intl.Collator('en', { numeric: true }).compare).map((name) => join(folder, name));
}

function unclearAxes(file: ArrayFile, { name, shape }: NumericVariable, { axes }: Request, joined: boolean) {
  const given = axes ? `\`axes\` has ${axes.length} name${axes.length === 1 ? '' : 's'}` : 'its axes are not clear';
  const last = joined ? ', and last one for the files' : '';
  return new InputError(
    `\`${name}\` is ${shape.join('×') || 'a scalar'}, and ${given}; list one for each axis${last}, out of ` +
      `${axisNames.join(', ')}, as in \`axes: [antenna, position]\`. The file holds ${file.describe()}`,
    { file: file.path },
  );
}

/** The files' arrays one after another. Doubles stay doubles until they are scaled, as float32 may not hold them. */
async function readValues(paths: readonly string[], first: NumericVariable, request: Request) {
  const each = product(first.shape);
  const readOne = async (path: string) => {
    const file = await openArrayFile(path);
    const variable = file.pick(request.variable, request.imaginary);
    if (variable.shape.join() !== first.shape.join()) {
      const [own, others] = [variable, first].map(({ shape }) => shape.join('×'));
      throw new InputError(`its array is ${own}, but that of ${basename(paths[0])} is ${others}`, { file: path });
    }
    const planes =
      variable.type === 'float64' && request.normalize !== 'none' ? variable.readFloat64() : variable.read();
    requireFinite(file, variable.name, planes);
    return planes;
  };
  if (paths.length === 1) return readOne(paths[0]);

  if (paths.length * each * (first.type === 'float64' ? 16 : 8) > limits.unpackedBytes) {
    const limit = `${limits.unpackedBytes / 2 ** 20} MiB`;
    throw new InputError(`the ${paths.length} files are over the limit of ${limit}; match fewer`, {
      file: request.path,
    });
  }
  const [re, im] = [new Float64Array(paths.length * each), new Float64Array(paths.length * each)];
  for (const [i, path] of paths.entries()) {
    const planes = await readOne(path);
    re.set(planes.re, i * each);
    im.set(planes.im, i * each);
  }
  return { re, im };
}

/** Scales in place. A column that is all zero stays so. */
function normalizeColumns(re: Floats, im: Floats, { size, stride }: Axis, { normalize, path }: Request): void {
  let peak = 0;
  for (let i = 0; i < re.length; i++) peak = Math.max(peak, Math.abs(re[i]), Math.abs(im[i]));
  if (peak === 0) throw new InputError('the array is all zero, so it cannot be normalized', { file: path });

  const columns = re.length / size;
  const startOf = (column: number) => Math.floor(column / stride) * size * stride + (column % stride);
  // Relative to the peak, so that no square overflows or vanishes.
  const energies = new Float64Array(columns).map((_, column) => {
    let energy = 0;
    for (let b = 0, i = startOf(column); b < size; b++, i += stride)
      energy += (re[i] / peak) ** 2 + (im[i] / peak) ** 2;
    return energy;
  });
  if (normalize === 'mean') energies.fill(energies.reduce((sum, energy) => sum + energy) / columns);
  energies.forEach((energy, column) => {
    const scale = energy > 0 ? 1 / Math.sqrt(energy) : 0;
    for (let b = 0, i = startOf(column); b < size; b++, i += stride) {
      re[i] = (re[i] / peak) * scale;
      im[i] = (im[i] / peak) * scale;
    }
  });
}

export async function loadChannels(request: Request): Promise<StoredChannels> {
  const joined = basename(request.path).includes('*') && !existsSync(request.path);
  const paths = joined ? filesMatching(request.path) : [request.path];
  const file = await openArrayFile(paths[0]);
  const variable = file.pick(request.variable, request.imaginary);
  const { name, shape } = variable;
  if (shape.includes(0))
    throw new InputError(`\`${name}\` is empty. The file holds ${file.describe()}`, { file: file.path });

  const unclear = unclearAxes(file, variable, request, joined);
  const tall = !joined && shape.length === 2 && shape[0] > shape[1];
  const names = request.axes ?? (tall ? (['antenna', 'user'] as const) : undefined);
  const own = names && fitSizes(file.format, shape, names.length - Number(joined));
  if (!names || !own) throw unclear;

  const sizes = joined ? [...own, paths.length] : own;
  const strides = [...own.map((_, i) => product(own.slice(i + 1))), product(own)];
  const stated = names.map((each, i) => ({ name: each, size: sizes[i], stride: strides[i] }));
  const all = mergeAxes(await readValues(paths, variable, request), stated);
  const { re, im, axes: merged } = request.skipBlocked ? withoutBlocked(all, request.path) : all;
  const axis = (...wanted: AxisName[]): Axis =>
    merged.find((one) => wanted.includes(one.name)) ?? { size: 1, stride: 0 };
  const axes = {
    antenna: axis('antenna'),
    user: axis('user', 'position'),
    carrier: axis('carrier'),
    draw: axis('draw'),
  };

  if (request.normalize !== 'none') normalizeColumns(re, im, axes.antenna, request);
  const narrow = (plane: Floats) => (plane instanceof Float32Array ? plane : new Float32Array(plane));
  const warnings = [variable.caution, zeroColumns(re, im, axes.antenna, request.skipBlocked)].filter(
    (text) => text !== undefined,
  );
  const assumed = request.axes ? undefined : unclear;
  return {
    paths,
    variable: name,
    warnings,
    levels: levelsOf(re, im, axes.draw),
    names: merged.map((one) => one.name),
    sizes: merged.map((one) => one.size),
    ...axes,
    re: narrow(re),
    im: narrow(im),
    unclear: assumed,
  };
}
