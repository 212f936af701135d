import { ChainStages } from '../runtime/inside-chain.js';
import { defineBlock, type Operator, type OperatorBlock } from './define-block.js';
import type { AnyOperator, Block, OperatorDefinition } from '../contract/definition.js';
import { InputError } from '../base/errors.js';
import type { AnyFrame, Field, Shape } from '../frames/frame.js';
import { exampleOf, type Params, type ParamsOut } from '../contract/params.js';
import {
  blame,
  checkedParams,
  checkFields,
  fieldsAfter,
  isStateful,
  shapeAfter,
  type Configured,
} from '../contract/rules.js';
import { isStep, recordSteps, type Step } from './recorded-calls.js';

export interface ChainDefinition<P, Steps> {
  readonly type: string;
  readonly summary: string;
  readonly doc?: string;
  readonly category?: string;
  readonly params?: P;
  /** Adds the parameter `enabled`; when it is false, frames pass untouched. */
  readonly bypass?: boolean;
  /** The same blocks in the same order, whatever the parameters; `enabled` switches one off. */
  blocks(params: ParamsOut<P>): Steps;
}

/** The fields of the whole, from those of its steps. */
type Chained<
  P,
  Steps,
  Needs extends Field = never,
  Before extends Field = never,
  Gives extends Field = never,
  Drops extends Field = never,
> = Steps extends readonly [Operator<infer N, infer B, infer G, infer D>, ...infer Rest]
  ? Chained<P, Rest, Needs | Exclude<N, Gives>, Before | Exclude<B, Drops>, Exclude<Gives, D> | G, Drops | D>
  : OperatorBlock<P, Needs, Before, Gives, Drops>;

type Values = ParamsOut<Params>;
type Link = Configured<AnyOperator>;
type Erased = OperatorDefinition<Params, unknown[] | undefined, ChainStages, Field, Field, Field, Field, Field, Field>;

/** Packages a list of operator blocks as one block, with parameters of its own. */
export function defineChain<const Steps extends readonly unknown[], P extends Params = Record<never, never>>(
  definition: ChainDefinition<P, Steps>,
): Chained<P, Steps>;
export function defineChain({ blocks, ...stated }: ChainDefinition<Params, unknown>): Block {
  const stepsAt = (params: Values) => stepsOf(stated.type, () => blocks(params));
  const examples = Object.entries(stated.params ?? {}).map(([name, declared]) => [name, exampleOf(declared)]);
  const definitions = stepsAt(Object.fromEntries(examples)).map((step) => step.definition as AnyOperator);
  const fields = fieldsOf(stated.type, definitions);

  const linksAt = (params: Values, data?: unknown[]): Link[] => {
    const steps = stepsAt(params);
    if (steps.length !== definitions.length || steps.some((step, i) => step.definition !== definitions[i])) {
      throw new InputError('a chain must list the same blocks whatever its parameters; switch one off with `enabled`');
    }
    return steps.map(({ given, name }, i) => {
      const definition = definitions[i];
      const earlier = definitions.slice(0, i).filter((other) => other === definition).length;
      const link = { definition, name: name ?? `${definition.type}${earlier ? `-${earlier + 1}` : ''}` };
      return { ...link, params: within(link, () => checkedParams(definition, given)), data: data?.[i] };
    });
  };
  const load = (params: Values) => Promise.all(linksAt(params).map((link) => link.definition.load?.(link.params)));
  const holdsNothing = (definition: AnyOperator) => !(definition.keepsFrames ?? definition.stateful);

  const chain: Erased = {
    ...stated,
    ...fields,
    ...(definitions.some((definition) => 'foreign' in definition) && { foreign: 'chain' }),
    ...(definitions.some((definition) => definition.load) && { load }),
    keepsFrames: definitions.every(holdsNothing) ? false : definitions.some((step) => step.keepsFrames) || undefined,
    stateful: (params) => linksAt(params).some(isStateful),
    check: (params) => void linksAt(params),
    reads: (params, data) => linksAt(params, data).flatMap(filesReadBy),
    willGive: (params, data, input) => [
      ...linksAt(params, data).reduce<ReadonlySet<Field>>((had, link) => fieldsAfter(link, had), input),
    ],
    shape: (input, params, data) =>
      linksAt(params, data).reduce<Shape>((shape, link) => within(link, () => shapeAfter(link, shape)), input),
    setup: (context) => new ChainStages(linksAt(context.params, context.data), context),
    reconfigure: ({ state, params, data }) => state.reconfigure(linksAt(params, data)),
    ...(definitions.some((definition) => definition.begin) && { begin() {} }),
    process(frame, { state, last }) {
      // The blocks inside end their own streams, in `flush`.
      if (last && frame.streamStart !== undefined) return [];
      const frames = state.push(frame).map(presentFields);
      return state.stateful || frames.length !== 1 ? frames : frames[0];
    },
    ...(definitions.some((definition) => definition.flush ?? definition.begin) && {
      flush: ({ state }) => state.flush().map(presentFields),
    }),
    close: ({ state }) => state.close(),
  };
  return defineBlock(chain);
}

function stepsOf(type: string, calls: () => unknown): Step[] {
  const steps = recordSteps(calls);
  const isOperator = (step: unknown) => isStep(step) && step.definition.kind === 'operator';
  if (Array.isArray(steps) && steps.length > 0 && steps.every(isOperator)) return steps;
  throw new InputError(
    `\`blocks\` of chain \`${type}\` must return a list like [awgn({ snrDb }), lmmse()], with no source, sink, merge or RxJS operator`,
  );
}

function within<T>(link: Pick<Link, 'name' | 'definition'>, task: () => T): T {
  try {
    return task();
  } catch (error) {
    throw blame(link, error);
  }
}

const filesReadBy = ({ definition, params, data }: Link): string[] => [
  ...Object.keys(params).flatMap((name) => (definition.params[name].kind === 'path' ? String(params[name]) : [])),
  ...(definition.reads?.(params, data) ?? []),
];

const presentFields = (frame: AnyFrame) =>
  Object.fromEntries(Object.entries(frame).filter(([, value]) => value !== undefined)) as Required<AnyFrame>;

/** What the chain needs and gives. Refuses blocks in an order that no input could suit. */
function fieldsOf(type: string, definitions: readonly AnyOperator[]) {
  const [needs, uses, before, gives, mayGive, drops] = Array.from({ length: 6 }, () => new Set<Field>());
  for (const step of definitions) {
    for (const field of step.needs) if (![gives, mayGive, drops].some((set) => set.has(field))) needs.add(field);
    const isThere = (field: Field) => gives.has(field) || (needs.has(field) && !drops.has(field));
    try {
      checkFields(step, (field) => isThere(field) || (mayGive.has(field) && step.needs.includes(field)));
    } catch (error) {
      throw new InputError(`chain \`${type}\`: ${blame({ name: step.type, definition: step }, error).message}`);
    }
    for (const field of step.before ?? []) if (!drops.has(field)) before.add(field);
    for (const field of [...step.needs, ...(step.uses ?? []), ...(step.drops ?? [])]) {
      if (!gives.has(field)) uses.add(field);
    }
    for (const field of step.drops ?? []) {
      drops.add(field);
      gives.delete(field);
      mayGive.delete(field);
    }
    for (const field of step.gives) (step.bypass && !isThere(field) ? mayGive : gives).add(field);
    for (const field of step.mayGive ?? []) mayGive.add(field);
  }
  const except = (all: Set<Field>, others: Set<Field>) => [...all].filter((field) => !others.has(field));
  return {
    needs: [...needs],
    uses: except(uses, needs),
    before: [...before],
    gives: [...gives],
    mayGive: except(mayGive, gives),
    drops: except(drops, gives),
  };
}
