import type { AnyFrame } from '../../frames/frame.js';
import type { Kernels } from '../../math/kernels.js';
import { blockFor } from '../../roles.js';
import type { Figures } from '../protocol.js';
import { Counter, short } from './counter.js';

/** One second of ticks. */
const depth = 10;

/** What a block says that it has found, such as powers and interferers, over the last second. */
export class Findings {
  private readonly counter: Counter<Record<string, number | null>>;

  constructor(kernels: Kernels) {
    this.counter = new Counter(blockFor('findingsMeter'), {}, kernels, depth);
  }

  add(frame: AnyFrame): void {
    if (frame.findings) this.counter.add(frame);
  }

  roll(): void {
    this.counter.roll();
  }

  figures(): Figures {
    return Object.entries(this.counter.recent()).flatMap(([name, value]) =>
      Number.isFinite(value) ? [[name, short(value!)] as const] : [],
    );
  }
}
