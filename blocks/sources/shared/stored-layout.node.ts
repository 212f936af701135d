// Finds the arrays behind `dataset`, and checks their shapes against each other.
import type { ArrayFile, NumericVariable } from '../../../src/api-node.js';
import { InputError, limits, type Dimensions, type Shape } from '../../../src/api.js';

/** An array with the three sizes that it stands for: frames, rows and columns. */
export interface Table {
  readonly variable: NumericVariable;
  readonly sizes: Dimensions;
}

export interface Layout {
  readonly y: Table;
  readonly H?: Table;
  readonly x?: Table;
  readonly shape: Shape;
}

export const refusal = (file: ArrayFile, reason: string): InputError =>
  new InputError(`${reason}. The file holds ${file.describe()}`, { file: file.path });

/** The full name of a variable beside `y`: at the top of the file, or else in the one struct that has a `y`. */
function nameBesideY({ variables }: ArrayFile, name: string): string {
  const fields = variables.filter((variable) => variable.name.endsWith('.y'));
  const inStruct = fields.length === 1 && !variables.some((variable) => variable.name === 'y');
  return inStruct ? fields[0].name.slice(0, -1) + name : name;
}

export function findVariable(file: ArrayFile, name: string): NumericVariable | undefined {
  const full = nameBesideY(file, name);
  return file.variables.some((variable) => variable.name === full) ? file.pick(full) : undefined;
}

/** Last axes of size 1 may be missing, as MATLAB drops them. */
function tableOf(variable: NumericVariable, fewestAxes: number): Table | undefined {
  const { shape } = variable;
  if (shape.length < fewestAxes || shape.length > 3 || shape.includes(0)) return undefined;
  return { variable, sizes: [shape[0], shape[1] ?? 1, shape[2] ?? 1] };
}

const misfit = (file: ArrayFile, { name, shape }: NumericVariable, wanted: string, remedy = '') =>
  refusal(
    file,
    `\`${name}\` is ${shape.join('×') || 'a scalar'}, but must be ${wanted}; frames go along the first axis${remedy}`,
  );

/** A matrix is either one user's channel in each frame, or one channel for all frames. */
function channelsOf(file: ArrayFile, H: NumericVariable, y: Table, sentUsers?: number): Table {
  const [count, antennas] = y.sizes;
  const asStored = tableOf(H, 2)?.sizes;
  const asOneMatrix: Dimensions | undefined =
    asStored && H.shape.length === 2 ? [1, asStored[0], asStored[1]] : undefined;
  const readings = [asStored, asOneMatrix].filter(
    (sizes): sizes is Dimensions => sizes?.[1] === antennas && (sizes[0] === count || sizes[0] === 1),
  );
  if (readings.length === 0) {
    const last = H.shape.at(-1) === y.variable.shape.at(-1) && H.shape[0] === count;
    const permute = file.format.startsWith('mat') ? 'permute(H, [3 1 2])' : 'np.moveaxis(H, -1, 0)';
    const remedy = last ? `: if they are last, save ${permute}, and likewise \`y\` and \`x\`` : '';
    throw misfit(
      file,
      H,
      `${count}×${antennas}×U to go with \`y\`, or ${antennas}×U for one channel throughout`,
      remedy,
    );
  }
  if (readings.length === 1 || antennas === 1) return { variable: H, sizes: readings[0] };
  const sizes = readings.find(([, , users]) => users === sentUsers);
  if (sizes) return { variable: H, sizes };
  throw refusal(
    file,
    `\`${H.name}\` is ${antennas}×${antennas}, which could be one user in ${count} frames or one channel of ` +
      `${antennas} users; save the first with an \`x\`, or the second as 1×${antennas}×${antennas}`,
  );
}

const oneFrameOf = (variable: NumericVariable): Table => ({
  variable,
  sizes: [1, variable.shape[0], variable.shape[1] ?? 1],
});

/** Whether the file is y = H·x as a book has it: B×T, B×U and U×T. */
function isTextbook(file: ArrayFile, y: NumericVariable, H?: NumericVariable, x?: NumericVariable): boolean {
  if (y.shape.length !== 2 || y.shape.includes(0) || H?.shape.length !== 2) return false;
  const [[rows, columns], [antennas, users]] = [y.shape, H.shape];
  if (rows !== antennas || columns === users) return false;
  if (x) return x.shape.join() === [users, columns].join();
  if (rows !== columns) return true;
  throw refusal(
    file,
    `either axis of \`y\` could be the antennas; if they are its rows, as in y = H·x, save it as 1×${rows}×${columns}, ` +
      `and if they are its columns, as ${rows}×${columns}×1 with \`H\` as 1×${antennas}×${users}`,
  );
}

export function layoutOf(file: ArrayFile): Layout {
  if (file.format === 'npy') throw refusal(file, 'a .npy file has one array; save `y` and `H` together with np.savez');
  const received = file.pick(nameBesideY(file, 'y'));
  const [channels, sent] = [findVariable(file, 'H'), findVariable(file, 'x')];
  if (channels?.complex && !received.complex && received.shape.length === 3 && received.shape[2] === 2) {
    throw refusal(
      file,
      'the last axis of `y` could be real and imaginary parts, or two symbol times; save `y` as a complex array',
    );
  }
  const textbook = isTextbook(file, received, channels, sent);
  const y = textbook ? oneFrameOf(received) : tableOf(received, 2);
  if (!y) throw misfit(file, received, '[N,B] or [N,B,T], and not empty');
  const [count, streams, length] = y.sizes;

  const x = sent && (textbook ? oneFrameOf(sent) : tableOf(sent, 1));
  const H = channels && channelsOf(file, channels, y, x?.sizes[1]);
  if (!H && x?.sizes[1] !== streams) throw refusal(file, 'there is no variable `H`; save the channels as [N,B,U]');
  const users = H?.sizes[2] ?? streams;
  if (sent && x?.sizes.join() !== [count, users, length].join()) {
    throw misfit(file, sent, `${count}×${users}${length > 1 ? `×${length}` : ''} to go with \`y\` and \`H\``);
  }
  if (Math.max(streams * length, users * length, H ? streams * users : 0) > limits.frameSamples) {
    throw refusal(file, `a row is over the limit of ${limits.frameSamples} samples a frame; split it over more rows`);
  }
  return { y, H, x, shape: { carriers: 1, streams, length, users, ...(H && { antennas: streams }) } };
}
