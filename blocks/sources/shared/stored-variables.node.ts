// Finds the arrays behind `dataset` by their names.
import type { ArrayFile, NumericVariable } from '../../../src/api-node.js';
import { InputError } from '../../../src/api.js';

export type Naming = Readonly<
  Record<'variable' | 'imaginary' | `${'channel' | 'sent'}${'Variable' | 'Imaginary'}`, string | undefined>
>;

export interface Variables {
  readonly y: NumericVariable;
  readonly H?: NumericVariable;
  readonly x?: NumericVariable;
}

export const refusal = (file: ArrayFile, reason: string): InputError =>
  new InputError(`${reason}. The file holds ${file.describe()}`, { file: file.path });

const has = ({ variables }: ArrayFile, name: string) => variables.some((variable) => variable.name === name);

/** At the top of the file, or else in the one struct or group that has a `y`. */
function usualY(file: ArrayFile): string {
  const nested = file.variables.filter(({ name }) => /[./]y$/.test(name));
  return nested.length === 1 && !has(file, 'y') ? nested[0].name : 'y';
}

/** The variable of that name in the struct or group of `y`. */
export function findVariable(file: ArrayFile, name: string, y = usualY(file), imaginary?: string) {
  const full = y.replace(/[^./]*$/, '') + name;
  return has(file, full) ? file.pick(full, imaginary) : undefined;
}

export function variablesOf(file: ArrayFile, naming: Naming): Variables {
  if (file.format === 'npy') throw refusal(file, 'a .npy file has one array; save `y` and `H` together with np.savez');
  const name = naming.variable ?? usualY(file);
  if (!naming.variable && !file.variables.some((one) => one.name.toLowerCase() === name.toLowerCase())) {
    throw refusal(file, 'there is no variable `y`; name the received signal with `variable`');
  }
  const find = (usual: string, given?: string, imaginary?: string) =>
    given === undefined ? findVariable(file, usual, name, imaginary) : file.pick(given, imaginary);
  return {
    y: file.pick(name, naming.imaginary),
    H: find('H', naming.channelVariable, naming.channelImaginary),
    x: find('x', naming.sentVariable, naming.sentImaginary),
  };
}

/** For arrays that look like one part of a complex one. */
export const cautionsOf = ({ y, H, x }: Variables): string[] =>
  Object.entries({ variable: y, channelVariable: H, sentVariable: x }).flatMap(
    ([param, array]) => array?.caution?.replace('`variable`', `\`${param}\``) ?? [],
  );
