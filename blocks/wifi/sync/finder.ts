import type { ComplexArray, Kernels } from '../../../src/api.js';
import type { WifiFormat } from '../fields.js';
import { placed, rectify } from '../shared/kernel.js';
import { layoutOf, longGuard, shortPeriod, starts } from '../standard/formats.js';
import { Backlog } from './backlog.js';
import { measureDc } from './dc.js';
import { ImageMeter } from './image.js';
import { findPreamble, reach, type Preamble } from './long-training.js';
import { headerSamples, readHeaders } from './read-headers.js';
import { ShortTrainingWatch, type Sighting } from './short-training.js';

interface Awaited extends Preamble {
  readonly format: WifiFormat;
  readonly snrDb: number;
  /** Each antenna's DC and image, as `rectify` takes them. */
  readonly faults: Float32Array;
  readonly length: number;
}

export interface Found extends Omit<Awaited, 'faults' | 'length'> {
  /** 1×antennas×samples from the preamble on, without DC, image and carrier offset. */
  readonly signal: ComplexArray;
}

/** Sampling clocks are taken to differ by no more than this. */
export const mostClockError = 200e-6;

/** The search never pauses for a packet, so neither a false length nor a weaker packet hides the next one. */
export class PacketFinder {
  /** The names of packets that cannot be decoded, for the caller to take. */
  readonly undecoded: string[] = [];
  /** The headers that have been read. */
  heard = 0;
  private readonly backlog: Backlog;
  private readonly watch: ShortTrainingWatch;
  private readonly image: ImageMeter;
  private readonly sightings: Sighting[] = [];
  private readonly awaited: Awaited[] = [];
  private latest = { start: -Infinity, ht: false };

  constructor(antennas: number) {
    this.backlog = new Backlog(antennas);
    this.watch = new ShortTrainingWatch(this.backlog);
    this.image = new ImageMeter(antennas);
  }

  /** Gives the packets that these samples complete, in the order of their starts. */
  push(
    signal: ComplexArray,
    last: boolean,
    { kernels, warn }: { kernels: Kernels; warn(text: string): void },
  ): Found[] {
    const { backlog, sightings, awaited } = this;
    backlog.append(signal);
    if (!this.watch.scan(kernels, sightings)) warn('samples that are NaN or infinite were taken as 0');
    if (last) backlog.mend(backlog.end - shortPeriod);
    // Only whole blocks have been checked for NaN.
    const checked = last ? Infinity : backlog.end - (backlog.end % shortPeriod);
    while (sightings.length > 0 && sightings[0].end + reach.after + headerSamples <= checked) {
      this.examine(kernels, sightings.shift()!);
    }
    const found: Found[] = [];
    while (awaited.length > 0 && awaited[0].start + awaited[0].length <= checked) {
      found.push(this.complete(kernels, awaited.shift()!));
    }
    const searched = (sightings[0]?.end ?? this.watch.settled) - reach.before;
    backlog.forgetBefore(awaited.reduce((first, { start }) => Math.min(first, start), searched));
    return found;
  }

  private examine(kernels: Kernels, sighting: Sighting): void {
    const { backlog, latest } = this;
    // An HT packet has a second, shorter training field.
    if (latest.ht && Math.abs(sighting.end - latest.start - starts.htTraining - 2 * longGuard) < 4 * longGuard) return;
    const preamble = findPreamble(kernels, backlog, sighting);
    if (!preamble || Math.abs(preamble.start - latest.start) < 2 * longGuard) return;
    const { start, cyclesPerSample } = preamble;
    const samples = backlog.slice(kernels, start, headerSamples);
    const faults = new Float32Array(4 * backlog.antennas);
    measureDc(faults, samples, cyclesPerSample, -start);
    const headers = readHeaders(kernels, cleaned(kernels, samples, faults, cyclesPerSample));
    if (!headers) return;
    const { format, snrDb } = headers;
    this.heard++;
    this.latest = { start, ht: typeof format !== 'string' && format.ht };
    if (typeof format === 'string') return void this.undecoded.push(format);
    const { end } = layoutOf(format);
    const length = end + longGuard + Math.ceil(end * mostClockError);
    this.awaited.push({ start, cyclesPerSample, format, snrDb, faults, length });
  }

  private complete(kernels: Kernels, { start, cyclesPerSample, format, snrDb, faults, length }: Awaited): Found {
    const samples = this.backlog.slice(kernels, start, length);
    const recorded = Math.min(layoutOf(format).end, this.backlog.end - start);
    this.image.measure(kernels, faults, samples, recorded, cyclesPerSample);
    return { start, cyclesPerSample, format, snrDb, signal: cleaned(kernels, samples, faults, cyclesPerSample) };
  }
}

function cleaned(kernels: Kernels, samples: ComplexArray, faults: Float32Array, cyclesPerSample: number): ComplexArray {
  const [, antennas, length] = samples.shape;
  if (faults.some((fault) => fault !== 0)) rectify(kernels, samples, placed(kernels, faults), antennas, length);
  return kernels.shiftFrequency(samples, [-cyclesPerSample]);
}
