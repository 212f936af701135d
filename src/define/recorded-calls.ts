import { isObservable } from 'rxjs';
import { InputError } from '../base/errors.js';
import type { Definition } from '../contract/definition.js';
import { processWide } from '../base/process-wide.js';

/** A call of a block inside `defineChain`, noted down instead of being made into an operator. */
export interface Step {
  readonly definition: Definition;
  readonly given: Readonly<Record<string, unknown>>;
  readonly name?: string;
}

export function stepOf(definition: Definition, given: Step['given'], name?: string): Step {
  const changing = Object.keys(given).find((key) => isObservable(given[key]));
  if (changing === undefined) return { definition, given, name };
  throw new InputError(
    `inside a chain, \`${changing}\` cannot be an Observable; make it a parameter of the chain, which can`,
  );
}

const recorder = processWide('steps', { recording: false });

export const isRecording = (): boolean => recorder.recording;

export const isStep = (value: unknown): value is Step =>
  typeof value === 'object' && value !== null && 'definition' in value && 'given' in value;

export function recordSteps(calls: () => unknown): unknown {
  const outer = recorder.recording;
  recorder.recording = true;
  try {
    return calls();
  } finally {
    recorder.recording = outer;
  }
}
