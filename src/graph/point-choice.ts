// The part of an `expect` line after `at`: `noise.snrDb >= 10 and tx.modulation = qpsk, 16qam`.
import { fold, InputError, quote, suggest } from '../base/errors.js';
import { readNumber, type ParamValue } from '../contract/params.js';
import type { Plan, Point } from './plan.js';

export const comparisons: Readonly<Record<string, (value: number, limit: number) => boolean>> = {
  '<': (value, limit) => value < limit,
  '<=': (value, limit) => value <= limit,
  '>': (value, limit) => value > limit,
  '>=': (value, limit) => value >= limit,
  '==': (value, limit) => value === limit,
  '!=': (value, limit) => value !== limit,
};

const spellings: Readonly<Record<string, string>> = { '≤': '<=', '≥': '>=', '≠': '!=', '=': '==', in: '==' };
export const signOf = (written: string): string => spellings[written] ?? written;

type Test = (params: Point['params']) => boolean;

function conditionOf({ axes }: Plan, text: string): Test {
  const [, name, written, rest] = /^(\S+?)\s*([<>=!]=|[<>=≤≥≠]|\bin\b)\s*(.+)$/.exec(text) ?? [];
  if (!name) throw new InputError(`points are chosen like \`at noise.snrDb >= 10\`, not by ${quote(text)}`);
  const named = axes.filter(({ key, param }) => key === name || param === name);
  if (named.length !== 1)
    throw new InputError(
      `\`${name}\` is not one swept key; ${suggest(
        name,
        axes.map(({ key }) => key),
      )}`,
    );
  const [{ key }] = named;
  const sign = signOf(written);
  if (sign !== '==' && sign !== '!=') return (params) => comparisons[sign](Number(params[key]), readNumber(rest, key));
  const words = rest.replace(/^\[|\]$/g, '').split(/\s*,\s*/);
  const is = (value: ParamValue, word: string) =>
    typeof value === 'number' ? value === readNumber(word, key) : fold(String(value)) === fold(word);
  const stranger = words.find((word) => !named[0].values.some((value) => is(value, word)));
  if (stranger !== undefined) throw new InputError(`the sweep has no point at which ${key} is ${stranger}`);
  return (params) => words.some((word) => is(params[key], word)) === (sign === '==');
}

export function pointChoiceOf(plan: Plan, text: string): Test {
  const conditions = text.split(/\s+and\s+/).map((condition) => conditionOf(plan, condition));
  const chooses: Test = (params) => conditions.every((holds) => holds(params));
  if (!plan.points.some(({ params }) => chooses(params)))
    throw new InputError(`the sweep has no point at which ${text}`);
  return chooses;
}
