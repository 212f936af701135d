import { InputError, quote, suggest } from '../../base/errors.js';
import { formatShape } from './shape.js';
import type { ArrayVariable, NumericVariable } from './types.js';

const mostListed = 12;

function describeOne({ name, shape, type, complex, problem }: ArrayVariable): string {
  const size = problem && shape.length === 0 ? '' : `${formatShape(shape)} `;
  const shown = /^[^\p{C}]{1,100}$/u.test(name) ? name : quote(name);
  return `${shown} (${size}${complex ? 'complex ' : ''}${type})`;
}

export function describeVariables(variables: readonly ArrayVariable[]): string {
  const rank = ({ complex, shape }: ArrayVariable) => (complex ? 0 : shape.some((size) => size !== 1) ? 1 : 2);
  const likeliestFirst = variables.toSorted((a, b) => rank(a) - rank(b));
  const more =
    variables.length > mostListed ? `, and ${variables.length - mostListed} more, which \`rxsdr inspect\` lists` : '';
  return likeliestFirst.slice(0, mostListed).map(describeOne).join(', ') + more || 'no variables';
}

function likeliest(variables: readonly ArrayVariable[]): ArrayVariable | undefined {
  const only = (candidates: readonly ArrayVariable[]) => (candidates.length === 1 ? candidates[0] : undefined);
  // One that could not be looked into may well be the array that was meant.
  const hidden = variables.filter(({ problem }) => problem?.startsWith('cannot be read'));
  const complex = [...variables.filter((variable) => variable.complex), ...hidden];
  return variables.find(({ name }) => name === 'H') ?? only(complex) ?? only(variables);
}

export function pickVariable(path: string, variables: readonly ArrayVariable[], name?: string): NumericVariable {
  const refuse = (reason: string) =>
    new InputError(`${reason}. The file holds ${describeVariables(variables)}`, { file: path });
  const found =
    name === undefined
      ? likeliest(variables)
      : (variables.find((variable) => variable.name === name) ??
        variables.find((variable) => variable.problem && name.startsWith(`${variable.name}.`)));
  if (found?.problem !== undefined) throw refuse(`\`${found.name}\` ${found.problem}`);
  if (found) return found;
  if (variables.length === 0) throw new InputError('the file holds no variables; save it again', { file: path });
  if (name === undefined) throw refuse('it is not clear which array to read; name one with `variable`');

  const names = variables.map((variable) => variable.name);
  const field = names.find((known) => known.startsWith(`${name}.`));
  if (field) throw refuse(`\`${name}\` is a struct; name one of its fields, such as \`${field}\``);
  const hint = /^did you mean (.*)\?$/.exec(suggest(name, names.slice(0, 1000)));
  throw refuse(`there is no variable \`${name}\`${hint ? ` (did you mean ${hint[1]}?)` : ''}`);
}
