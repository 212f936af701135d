// A stream's power is measured in pages that start at fixed places, so that the cuts make no difference.
import { joinSamples, sliceSamples, type ComplexArray } from '../../../src/api.js';
import { measuredPower, pageSamples, type Context, type Input } from './input-power.js';
import type { Level } from './levels.js';

/** A last page that is shorter than this takes the power of the one before. */
const shortestPage = 256;

/** A burst, or a run of a stream's samples with its place. */
export interface Part {
  readonly signal: ComplexArray;
  readonly streamStart?: number;
}

/** No channel, noise or filter has come yet. A channel that hides H shows in the number of streams. */
function isAtTransmitter({ signal, channel, noisePower, symbols, filtered, samplesPerSymbol, ofdm }: Input): boolean {
  if (channel || noisePower !== undefined || filtered) return false;
  const [, users, length] = symbols?.values.shape ?? signal.shape;
  // A block that changes the length and says nothing of it may have changed the power too.
  return users === signal.shape[1] && (length === signal.shape[2] || Boolean(samplesPerSymbol ?? ofdm));
}

/** The `carry` of an impairment whose level is relative to its input's power. */
export class PowerMeter {
  private held: ComplexArray[] = [];
  private heldLength = 0;
  private position: number;
  private power?: Level;
  private readonly trustsFrame: boolean;

  /** A transmitter knows its own power, so there nothing is measured, unless `always`. */
  constructor(first: Input, always = false) {
    this.position = first.streamStart ?? 0;
    this.trustsFrame = !always && first.signalPower !== undefined && isAtTransmitter(first);
  }

  /** What `impair` makes of the samples whose power is known by now. */
  through(
    frame: Input,
    context: Context & { readonly last: boolean },
    impair: (part: Part, power: Level) => ComplexArray,
  ): { signal: ComplexArray } {
    const { signal } = frame;
    const stated = context.params.inputPower ?? (this.trustsFrame ? frame.signalPower : undefined);
    if (stated !== undefined) return { signal: impair(frame, stated) };
    if (frame.streamStart === undefined) return { signal: impair(frame, measuredPower(frame, context)) };

    const page = Math.ceil(pageSamples / signal.shape[0]);
    this.heldLength += signal.shape[2];
    const ready = context.last ? this.heldLength : this.heldLength - (this.heldLength % page);
    if (ready === 0) {
      this.held.push(sliceSamples(signal));
      return { signal: sliceSamples(signal, 0, 0) };
    }
    const all = this.held.length > 0 ? joinSamples([...this.held, signal]) : signal;
    const parts: ComplexArray[] = [];
    for (let from = 0; from < ready; from += page) {
      const part = all.shape[2] === page ? all : sliceSamples(all, from, Math.min(from + page, ready));
      if (this.power === undefined || part.shape[0] * part.shape[2] >= shortestPage) {
        const power = measuredPower({ ...frame, signal: part }, context);
        this.power = typeof power === 'number' ? power : Array.from(power);
      }
      parts.push(impair({ signal: part, streamStart: this.position + from }, this.power));
    }
    this.position += ready;
    this.heldLength -= ready;
    this.held = this.heldLength > 0 ? [sliceSamples(all, ready)] : [];
    return { signal: parts.length > 1 ? joinSamples(parts) : parts[0] };
  }
}
