// A bounded sample of one block's output. Every block has one, so a paused or ended graph can be probed too.
import { blockFor } from '../../roles.js';
import { complexArray, type ComplexArray, type Dimensions } from '../../frames/complex-array.js';
import type { Constellation } from '../../frames/constellation.js';
import { toDb, type AnyFrame } from '../../frames/frame.js';
import type { Kernels } from '../../math/kernels.js';
import { scatterScale, type ProbeView, type Scatter } from '../protocol.js';
import { Counter, short } from './counter.js';

/** Samples kept, taken in one tick, and drawn. More are kept than drawn, so that one user's share is worth seeing. */
const [capacity, perTick, drawn] = [2 ** 15, 3072, 2500];
/** A prime above any frame's size: stepping by it visits each sample once, and spreads a part over users and time. */
const stride = 2 ** 31 - 1;
/** An excerpt is consecutive samples of a few streams, for the spectrum; short frames are joined to fill it. */
const excerpt = { rows: 8, shortest: 128, samples: 4096, kept: 12 };
const goldenRatio = (1 + Math.sqrt(5)) / 2;

export class Scope {
  /** Of the last frame that was looked at. */
  shape?: Dimensions;
  private field: ProbeView['field'] = 'signal';
  private constellation?: Constellation;
  private ring?: { re: Float32Array; im: Float32Array; row: Uint16Array };
  private written = 0;
  private allowance = perTick;
  private limit = 0;

  private filling?: { samples: ComplexArray; filled: number };
  private wantsExcerpt = true;
  private entry = 0;
  private readonly excerpts: ComplexArray[] = [];
  private spectra?: Counter<{ segments: number; powerDb: number[] }>;

  constructor(private readonly kernels: Kernels) {}

  add(frame: AnyFrame): void {
    if (this.allowance === 0 && !this.wantsExcerpt) return;
    const samples = frame.estimate ?? frame.signal;
    if (!samples?.re.length) return;
    this.shape = samples.shape;
    this.field = frame.estimate ? 'estimate' : 'signal';
    this.constellation = frame.estimate && frame.symbols?.constellation;
    this.takePoints(samples);
    if (this.wantsExcerpt) this.takeExcerpt(samples);
  }

  /** Allows another tick's worth of samples. */
  rearm(): void {
    this.allowance = perTick;
    this.wantsExcerpt = true;
  }

  scatter(user?: number): Scatter {
    const limit = this.axisLimit();
    const pairs = new DataView(new ArrayBuffer(4 * drawn));
    let count = 0;
    this.eachLatest(this.field === 'estimate' ? user : undefined, (re, im) => {
      if (!(Math.abs(re) <= limit && Math.abs(im) <= limit)) return;
      pairs.setInt16(4 * count, (re / limit) * scatterScale, true);
      pairs.setInt16(4 * count++ + 2, (im / limit) * scatterScale, true);
    });
    const { re = [], im = [] } = this.constellation ?? {};
    const ideal = re.length > 256 ? [] : Array.from(re, (x, i) => [short(x), short(im[i])] as const);
    return { points: Buffer.from(pairs.buffer, 0, 4 * count).toString('base64'), limit, ideal };
  }

  probe(name: string, user?: number): ProbeView {
    const power = this.power();
    return {
      name,
      field: this.field,
      shape: this.shape ?? [],
      powerDb: power > 0 ? short(toDb(power)) : null,
      scatter: this.scatter(user),
      spectrumDb: this.spectrumDb(),
    };
  }

  private takePoints({ shape: [, rows, length], re, im }: ComplexArray): void {
    const ring = (this.ring ??= {
      re: new Float32Array(capacity),
      im: new Float32Array(capacity),
      row: new Uint16Array(capacity),
    });
    const count = Math.min(re.length, this.allowance);
    const step = stride % re.length;
    for (let n = 0, i = this.written % re.length; n < count; n++) {
      const slot = (this.written + n) & (capacity - 1);
      ring.re[slot] = re[i];
      ring.im[slot] = im[i];
      ring.row[slot] = Math.floor(i / length) % rows;
      i += i + step < re.length ? step : step - re.length;
    }
    this.written += count;
    this.allowance -= count;
  }

  private takeExcerpt({ shape: [carriers, streams, length], re, im }: ComplexArray): void {
    const rows = Math.min(carriers * streams, excerpt.rows);
    if (this.filling?.samples.shape[1] !== rows) {
      const wanted = Math.max(excerpt.shortest, Math.min(length, Math.floor(excerpt.samples / rows)));
      this.filling = { samples: complexArray([1, rows, wanted]), filled: 0 };
    }
    const { samples, filled } = this.filling;
    const columns = samples.shape[2];
    const count = Math.min(length, columns - filled);
    // A long frame is entered at a different place each time, or a burst would show only its preamble.
    this.entry = (this.entry + goldenRatio) % 1;
    const start = filled === 0 ? Math.floor(this.entry * (length - count)) : 0;
    for (let row = 0; row < rows; row++) {
      for (let t = 0; t < count; t++) {
        samples.re[row * columns + filled + t] = re[row * length + start + t];
        samples.im[row * columns + filled + t] = im[row * length + start + t];
      }
    }
    if ((this.filling.filled += count) < columns) return;
    if (this.excerpts.push(samples) > excerpt.kept) this.excerpts.shift();
    this.filling = undefined;
    this.wantsExcerpt = false;
  }

  /** Excerpts are transformed only here, so a block that nobody probes costs no FFT. */
  private spectrumDb(): number[] {
    for (const signal of this.excerpts.splice(0)) {
      const bins = signal.shape[2] >= 512 ? 256 : excerpt.shortest;
      this.spectra ??= new Counter(blockFor('spectrumMeter'), { bins }, this.kernels, excerpt.kept);
      try {
        this.spectra.add({ index: 0, signal });
        this.spectra.roll();
      } catch {
        // A signal that is not finite has no spectrum.
        this.spectra = undefined;
      }
    }
    return this.spectra?.recent().powerDb.map(short) ?? [];
  }

  private eachLatest(user: number | undefined, visit: (re: number, im: number) => void): void {
    const { ring, written } = this;
    for (let back = 1, count = 0; ring && back <= Math.min(written, capacity) && count < drawn; back++) {
      const slot = (written - back) & (capacity - 1);
      if (user !== undefined && ring.row[slot] !== user) continue;
      visit(ring.re[slot], ring.im[slot]);
      count++;
    }
  }

  private power(): number {
    let [sum, count] = [0, 0];
    this.eachLatest(undefined, (re, im) => {
      if (!Number.isFinite(re + im)) return;
      sum += re * re + im * im;
      count++;
    });
    return count && sum / count;
  }

  /** Known symbols fix the axes, so that a cloud is seen to shrink. Otherwise they follow the power, reluctantly. */
  private axisLimit(): number {
    if (this.constellation)
      return short(Math.sqrt(this.constellation.power) * (this.constellation.bits > 3 ? 1.6 : 1.9));
    const wanted = (this.field === 'estimate' ? 1.7 : 2.4) * Math.sqrt(this.power()) || 1;
    if (Math.abs(this.limit / wanted - 1) > 0.25) this.limit = Number(wanted.toPrecision(2));
    return this.limit;
  }
}
