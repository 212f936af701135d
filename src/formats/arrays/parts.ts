// Complex arrays that are stored as two real ones.
import { InputError } from '../../base/errors.js';
import { formatShape } from './shape.js';
import type { ArrayVariable, NumericVariable } from './types.js';

const partName = /^(.+?)(?:[_./](r|re|real)|(Re|Real))$/i;
const imaginaryWords: Readonly<Record<string, string>> = { r: 'i', re: 'im', real: 'imag' };

const isReal = (variable: ArrayVariable): variable is NumericVariable => !variable.problem && !variable.complex;

export function joinParts(path: string, name: string, re: NumericVariable, im: NumericVariable): NumericVariable {
  if (re.complex || im.complex || re.name === im.name || re.shape.join() !== im.shape.join()) {
    const both = [re, im].map((part) => `\`${part.name}\` (${formatShape(part.shape)})`).join(' and ');
    throw new InputError(`${both} must be two real arrays of one shape, to be joined`, { file: path });
  }
  return {
    ...re,
    name,
    complex: true,
    streams: re.streams && im.streams,
    read: (range) => ({ ...re.read(range), im: im.read(range).re }),
    readFloat64: (range) => ({ ...re.readFloat64(range), im: im.readFloat64(range).re }),
  };
}

/** Adds `H` for `H_r` and `H_i`, and the like, unless that name is taken. */
export function withJoinedParts(path: string, variables: readonly ArrayVariable[]): ArrayVariable[] {
  const named = new Map(variables.map((variable) => [variable.name, variable]));
  const reals = new Map(variables.filter(isReal).map((variable) => [variable.name.toLowerCase(), variable]));
  for (const re of variables.filter(isReal)) {
    const [, stem, separate, attached] = partName.exec(re.name) ?? [];
    if (!stem || named.has(stem)) continue;
    const word = (separate ?? attached).toLowerCase();
    const start = re.name.slice(0, -word.length);
    const im = reals.get(start.toLowerCase() + imaginaryWords[word]);
    if (!im?.name.startsWith(start) || im.shape.join() !== re.shape.join()) continue;
    named.set(stem, joinParts(path, stem, re, im));
    const caution = (own: string, other: string) =>
      `\`${own}\` is read without \`${other}\`, which looks like its other part; set \`variable\` to ${stem} for both`;
    named.set(re.name, { ...re, caution: caution(re.name, im.name) });
    named.set(im.name, { ...im, caution: caution(im.name, re.name) });
  }
  return [...named.values()];
}
