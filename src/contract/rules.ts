// What follows from a definition alone. Flowgraph files apply these rules before a run, and pipes at the first frame.
import { sizeOf } from '../frames/complex-array.js';
import type { Definition } from './definition.js';
import { BlockError, InputError, isBlockError, isInputError, lineIn, messageOf, type Place } from '../base/errors.js';
import type { Field, Shape } from '../frames/frame.js';
import { limits } from '../base/limits.js';
import { givenBy } from './given-by.js';
import { readParams, type ParamValues } from './params.js';

/** A block with its name, its checked parameters and its loaded data. */
export interface Configured<D extends Definition = Definition> {
  readonly name: string;
  readonly definition: D;
  readonly params: ParamValues;
  readonly data?: unknown;
  /** A trial found that it carries state without saying so. The run treats it as stateful, and gives this warning. */
  readonly breach?: string;
}

type Named = Pick<Configured, 'name' | 'definition'>;

export function titleOf({ name, definition: { type, plugin } }: Named): string {
  const details = [name !== type && type, plugin && `from plugin ${plugin}`].filter(Boolean).join(', ');
  return `block \`${name}\`${details && ` (${details})`}`;
}

/** The same fault, with the block's name on it. */
export function blame(block: Named, error: unknown, place?: Place): Error {
  if (isBlockError(error)) return error;
  if (isInputError(error)) return new InputError(`${titleOf(block)}: ${error.message}`, place);
  const reason = `${messageOf(error)}${lineIn(block.definition.pluginFile, error)}`;
  return new BlockError(block.name, `${titleOf(block)} failed: ${reason}`, { cause: error });
}

export function checkedParams(definition: Definition, given: Readonly<Record<string, unknown>>): ParamValues {
  const params = readParams(definition.params, given);
  definition.check?.(params);
  return params;
}

export const isBypassed = ({ definition, params }: Configured): boolean =>
  definition.kind === 'operator' && definition.bypass === true && params.enabled === false;

/** Starting such a block again would overwrite its file, or drop its connection and the samples on their way. */
export const isFixed = ({ definition, params }: Configured): boolean =>
  Object.entries(definition.params).some(
    ([name, { kind, writes, address }]) =>
      params[name] !== undefined && (writes || address || (kind === 'path' && params[name] === '-')),
  );

/** A source with `reconfigure` takes other parameters over the connection that it has. */
export const isLocked = (block: Configured): boolean =>
  isFixed(block) && !(block.definition.kind === 'source' && block.definition.reconfigure);

export function isStateful(block: Configured): boolean {
  const { definition } = block;
  if (isBypassed(block)) return false;
  if (block.breach) return true;
  if (definition.kind === 'source' && definition.stream) return true;
  if (definition.kind === 'sink' && !definition.merge) return true;
  return typeof definition.stateful === 'function' ? definition.stateful(block.params) : definition.stateful === true;
}

export const keepsFrames = (block: Configured): boolean =>
  block.breach !== undefined || (block.definition.keepsFrames ?? isStateful(block));

export function missingField(field: Field): InputError {
  const giver = givenBy(field);
  const remedy = giver ? `; put ${giver} before it` : '';
  return new InputError(`it needs the field \`${field}\`, which no block before it gives${remedy}`);
}

export function checkFields(definition: Definition, has: (field: Field) => boolean): void {
  if (definition.kind === 'source') return;
  const late = definition.before?.find(has);
  if (late) {
    throw new InputError(`it comes too late once \`${late}\` exists; move it before the block that gives that`);
  }
  const missing = definition.needs.find((field) => !has(field));
  if (missing) throw missingField(missing);
}

export function fieldsAfter(block: Configured, input: ReadonlySet<Field>): ReadonlySet<Field> {
  const { definition, params, data } = block;
  if (definition.kind === 'sink' || isBypassed(block)) return input;
  if (definition.kind === 'merge') return new Set([...input, ...definition.gives]);
  const kept = [...input].filter((field) => definition.kind === 'source' || !definition.drops?.includes(field));
  return new Set([
    ...kept,
    ...definition.gives,
    ...(definition.willGive?.(params, data, input) ?? definition.mayGive ?? []),
  ]);
}

export function shapeAfter(block: Configured, input: Shape): Shape {
  if (isBypassed(block)) return input;
  const shape = { ...input, ...block.definition.shape?.(input, block.params, block.data) };
  const { carriers = 1, streams = 1, length = 1, users = 1, antennas = 1 } = shape;
  if (users > limits.users) throw new InputError(`${users} users are over the limit of ${limits.users}`);
  if (antennas > limits.antennas) throw new InputError(`${antennas} antennas are over the limit of ${limits.antennas}`);
  sizeOf([carriers, streams, length]);
  sizeOf([carriers, antennas, users]);
  sizeOf([1, users, shape.bits ?? 1]);
  return shape;
}
