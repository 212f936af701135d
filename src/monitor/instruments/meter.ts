// Error rates, EVM and SINR at one equalizer's output, whatever sinks the flowgraph has.
import { fromDb, toDb, type AnyFrame } from '../../frames/frame.js';
import type { ParamValues } from '../../contract/params.js';
import type { Kernels } from '../../math/kernels.js';
import { blockFor } from '../../roles.js';
import type { Estimate, Reading } from '../protocol.js';
import { Counter, short } from './counter.js';

/** What the meter reads of the result of a sink that knows what was sent. */
interface Counted {
  readonly symbols: number;
  readonly symbolErrors: number;
  readonly ser: number | null;
  readonly serInterval: readonly number[] | null;
  readonly ber: number | null;
  readonly berInterval: readonly number[] | null;
  readonly mse: number | null;
  readonly perUser: { readonly mse: readonly number[] };
}

/** And of one that does not. */
interface Blind {
  readonly symbols: number;
  readonly evmDb: number | null;
  readonly perUser: { readonly evmDb: readonly (number | null)[] };
}

type Result = Counted | Blind;

/** Two seconds of ticks. */
const depth = 20;
/** A window with fewer errors says too little, so the count goes back to the last restart. */
const enoughErrors = 100;
/** Student's t at 97.5%, by degrees of freedom from 4, to within 1%. */
const studentT = (freedom: number) => 1.96 + 2.37 / freedom + 3.6 / freedom ** 2;
const inDb = (ratio: number) => short(Math.max(toDb(ratio), -200));

function rate(value: number | null, interval: readonly number[] | null): Estimate | undefined {
  return value === null || !interval
    ? undefined
    : { value: short(value), interval: [short(interval[0]), short(interval[1])] };
}

export class Meter {
  private counter?: Counter<Result>;
  private broken = false;
  private power = 1;
  /** Each recent bucket's error power, for the EVM's interval by batch means. */
  private readonly batches: number[] = [];

  /** Where the frames do not say what was sent, EVM is taken against the nearest point. */
  constructor(
    private readonly kernels: Kernels,
    private readonly errorParams: ParamValues = {},
    private readonly evmParams?: ParamValues,
  ) {}

  has(errorParams: ParamValues = {}, evmParams?: ParamValues): boolean {
    return JSON.stringify([errorParams, evmParams]) === JSON.stringify([this.errorParams, this.evmParams]);
  }

  add(frame: AnyFrame): void {
    if (this.broken) return;

    if (frame.symbols) {
      this.counter ??= new Counter(blockFor('errorMeter'), this.errorParams, this.kernels, depth);
      this.power = frame.symbols.constellation.power;
    } else if (this.evmParams || frame.modulation) {
      this.counter ??= new Counter(blockFor('blindMeter'), this.evmParams ?? {}, this.kernels, depth);
    }
    try {
      this.counter?.add(frame);
    } catch {
      // The flowgraph did not ask for this comparison, so estimates that do not allow it are no fault of the graph's.
      this.broken = true;
      this.counter = undefined;
    }
  }

  roll(): void {
    const bucket = this.counter?.roll();
    if (bucket && this.batches.push(this.errorPower(bucket)) > depth) this.batches.shift();
  }

  /** Since the counters restarted. */
  total(): { reading: Reading; sinrDb: number[] } {
    const result = this.counter?.total();
    if (!result?.symbols) return { reading: {}, sinrDb: [] };
    const sinrDb =
      'mse' in result
        ? result.perUser.mse.map((mse) => -inDb(mse / this.power))
        : result.perUser.evmDb.map((evmDb) => -short(evmDb!));
    return { reading: { ...ratesOf(result), evmDb: { value: inDb(this.errorPower(result)) } }, sinrDb };
  }

  /** Over the last two seconds. */
  recent(): Reading {
    const [recent, total] = [this.counter?.recent(), this.counter?.total()];
    if (!recent?.symbols || !total) return {};
    // Judged by the errors to be expected as well, so that the plot does not flicker between the two at the threshold.
    const isScarce =
      'ser' in recent &&
      'ser' in total &&
      total.ser! * recent.symbols < enoughErrors &&
      recent.symbolErrors < 2 * enoughErrors;
    return { ...ratesOf(isScarce ? total : recent), evmDb: this.evmOf(this.errorPower(recent)) };
  }

  private errorPower(result: Result): number {
    return 'mse' in result ? (result.mse ?? 0) / this.power : fromDb(result.evmDb ?? -Infinity);
  }

  private evmOf(mean: number): Estimate {
    const freedom = this.batches.length - 1;
    if (freedom < 4) return { value: inDb(mean) };
    const squares = this.batches.reduce((sum, batch) => sum + (batch - mean) ** 2, 0);
    const reach = studentT(freedom) * Math.sqrt(squares / freedom / (freedom + 1));
    return { value: inDb(mean), interval: reach < mean ? [inDb(mean - reach), inDb(mean + reach)] : undefined };
  }
}

const ratesOf = (result: Result): Reading =>
  'ser' in result ? { ser: rate(result.ser, result.serInterval), ber: rate(result.ber, result.berInterval) } : {};
