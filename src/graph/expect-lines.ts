// `expect:` lines, `sink.series.metric OP number`. `rxsdr check` loads this file, so it imports nothing heavy.
import { showsOf, type AnySink } from '../contract/definition.js';
import { at, InputError, quote, suggest } from '../base/errors.js';
import { readNumber } from '../contract/params.js';
import type { Configured } from '../contract/rules.js';
import { placeOf } from './flowgraph.js';
import { outputsAt, type Plan } from './plan.js';
import { isMapping } from './structure.js';

const comparisons: Readonly<Record<string, (value: number, limit: number) => boolean>> = {
  '<': (value, limit) => value < limit,
  '<=': (value, limit) => value <= limit,
  '>': (value, limit) => value > limit,
  '>=': (value, limit) => value >= limit,
  '==': (value, limit) => value === limit,
  '!=': (value, limit) => value !== limit,
};

const spellings: Readonly<Record<string, string>> = { '≤': '<=', '≥': '>=', '≠': '!=', '=': '==' };

export interface Expectation {
  readonly sink: string;
  readonly series: string;
  /** The keys and indices that lead from the series' result to the metric. */
  readonly path: readonly string[];
  readonly holds: (value: number) => boolean;
}

/** Takes a known name off the front of `text`: the longest, since a block's name may hold dots. */
function takeName(text: string, names: readonly string[], refusal: (word: string) => string): [string, string] {
  const name = names.toSorted((a, b) => b.length - a.length).find((one) => `${text}.`.startsWith(`${one}.`));
  if (name !== undefined) return [name, text.slice(name.length + 1)];
  const [word] = text.split('.');
  throw new InputError(`${refusal(word)}; ${suggest(word, names)}`);
}

export function parseExpectation({ nodes }: Plan, line: string): Expectation {
  const [, subject, sign, number] = /^(.*[^\s<>=!])\s*([<>=!]=|[<>=≤≥≠])\s*([^<>=]+)$/.exec(line) ?? [];
  if (!subject?.includes('.') || /\s[<>=]+\s/.test(subject)) {
    throw new InputError(
      `an \`expect\` line is one comparison, \`sink.series.metric < number\`, with ${Object.keys(comparisons).join(' ')}; not ${quote(line)}`,
    );
  }
  const sinks = nodes.filter(({ definition }) => definition.kind === 'sink');
  const sinkNames = sinks.map(({ name }) => name);
  const [sink, rest] = takeName(subject, sinkNames, (word) => `there is no sink named \`${word}\``);
  const [series, metric] = takeName(
    rest,
    sinks[sinkNames.indexOf(sink)].inputs,
    (word) => `\`${sink}\` has a series for each block that feeds it, and none named \`${word}\``,
  );
  if (!/^([^.[\]]+(\.[^.[\]]+|\[\d+\])*)?$/.test(metric)) {
    throw new InputError(`a metric is written like \`ser\` or \`perUser.ser[0]\`, not ${quote(metric)}`);
  }
  const limit = readNumber(number, `${subject} ${sign} …`);
  const compare = comparisons[spellings[sign] ?? sign];
  return { sink, series, path: metric.split(/[.[\]]/).filter(Boolean), holds: (value) => compare(value, limit) };
}

/** A sink's result for no frames shows which metrics it has. A plugin's sink need not be able to give one. */
function emptyResult({ definition, params }: Configured<AnySink>): unknown {
  try {
    return definition.result(definition.start(params), params);
  } catch {
    return null;
  }
}

/** What a sink says that it shows. Its result may hold those only once frames have come. */
const declaredIn = ({ definition }: Configured): string[] =>
  Object.entries(showsOf(definition)?.metrics ?? {}).flatMap(([name, { rate }]) =>
    rate ? [name, `${name}Interval`, rate.errors, rate.trials] : [name],
  );

function checkMetric(sink: Configured, { series, path }: Expectation): void {
  let value = emptyResult(sink as Configured<AnySink>);
  let name = `${sink.name}.${series}`;
  for (const key of path) {
    if (Array.isArray(value) && !/^\d+$/.test(key)) {
      throw new InputError(`\`${name}\` is a list; name one entry, as in \`${name}[0]\`, or none to check them all`);
    }
    if (typeof value === 'number') throw new InputError(`\`${name}\` is one number, so it has no \`${key}\``);
    if (!isMapping(value)) return;
    if (!Object.hasOwn(value, key)) {
      if (key === path[0] && declaredIn(sink).includes(key)) return;
      const advice = suggest(key, Object.keys(value));
      // A plugin's metrics may appear only once frames have come, so only a near miss is surely a mistake.
      if (sink.definition.plugin && !advice.startsWith('did you mean')) return;
      throw new InputError(`\`${name}\` has no metric \`${key}\`; ${advice}`);
    }
    value = value[key];
    name += `.${key}`;
  }
  if (isMapping(value)) {
    throw new InputError(`\`${name}\` is not a number; add a metric, out of ${Object.keys(value).join(', ')}`);
  }
}

function checkUser(plan: Plan, { series, path: [group, , index] }: Expectation): void {
  if (group !== 'perUser' || index === undefined) return;
  for (const point of plan.points) {
    const { users = Infinity } = outputsAt(plan, point).get(series)!.shape;
    if (Number(index) >= users)
      throw new InputError(`there is no user ${index} among ${users}; they are counted from 0`);
  }
}

/** Refuses, before the run, a line that could never be met because of how it is written. */
export function checkExpectLines(plan: Plan): void {
  plan.flowgraph.expect.forEach((line, i) =>
    at(placeOf(plan.flowgraph, 'expect', i), () => {
      const expectation = parseExpectation(plan, line);
      const sink = plan.points[0].blocks.find(({ name }) => name === expectation.sink);
      checkMetric(sink!, expectation);
      checkUser(plan, expectation);
    }),
  );
}
