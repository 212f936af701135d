import { InputError, quote } from '../../base/errors.js';
import type { JsonObject } from './document.js';

export type Warn = (message: string) => void;

/** The `core:` fields of one object. Null counts as absent, as several writers mean it. */
export class CoreFields {
  constructor(
    private readonly fields: JsonObject,
    private readonly warn: Warn,
  ) {}

  get(name: string): unknown {
    return this.fields[`core:${name}`] ?? undefined;
  }

  text(name: string): string | undefined {
    const value = this.get(name);
    if (value === undefined || typeof value === 'string') return value;
    return void this.warn(`\`core:${name}\` should be text, and is ignored`);
  }

  number(name: string, valid: (value: number) => boolean = Number.isFinite): number | undefined {
    const value = this.get(name);
    if (value === undefined) return undefined;
    const number = this.numeric(name, value);
    return valid(number) ? number : void this.warn(`\`core:${name}\` is not a usable number, and is ignored`);
  }

  /** A count that decides which bytes are which samples. */
  count(name: string, least: number): number {
    const value = this.get(name) ?? least;
    const number = this.numeric(name, value);
    if (Number.isSafeInteger(number) && number >= least) return number;
    throw new InputError(`\`core:${name}\` must be a whole number from ${least}, not ${quote(value)}`);
  }

  private numeric(name: string, value: unknown): number {
    if (typeof value === 'number') return value;
    if (typeof value !== 'string' || !/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(value)) return NaN;
    this.warn(`\`core:${name}\` should be a number, without quotes`);
    return Number(value);
  }
}
