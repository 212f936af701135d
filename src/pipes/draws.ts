// Draws are keyed by seed and name, and a pipe names a block by its type. Two pipes that run side by side, or the two
// halves of one whose frames were copied, cannot see each other's names, so their blocks may draw alike.
import { drawn } from '../base/keyed-random.js';
import { processWide } from '../base/process-wide.js';
import type { Environment } from '../runtime/stage.js';

interface Drawer {
  /** The same for each subscription to one block. */
  readonly call: object;
  readonly name: string;
  /** The user chose the name. */
  readonly named: boolean;
  /** No block came before it. */
  readonly first: boolean;
}

interface Claim extends Drawer {
  /** By the ledger's clock. */
  ended: number;
  warned: boolean;
}

/** Keeps claims that have ended too: of two short pipes that start together, one may end before the other draws. */
const ledger = processWide('draws', { clock: 0, claims: new Map<string, Claim>() });
const mostClaims = 1024;

const isMeant = (a: Drawer, b: Drawer) => (a.named && b.named) || (a.call === b.call && a.first === b.first);

/** Warns if a block, at its first draw, repeats those of another that ran during the same subscription. */
export class DrawWatch {
  private readonly started = ++ledger.clock;
  private before = 0;
  private claim?: Claim;
  private subject?: { drawer: Drawer; environment: Environment };

  /** Says whose draws these are, which the first frame tells. */
  of(drawer: Drawer, environment: Environment): void {
    this.subject = { drawer, environment };
  }

  /** Call before the block's work, and `check` after it. */
  watch(): void {
    this.before = drawn.frames;
  }

  check(): void {
    if (this.claim || !this.subject || drawn.frames === this.before) return;
    const { drawer, environment } = this.subject;
    const key = `${environment.seed}/${drawer.name}`;
    const last = ledger.claims.get(key);
    const other = last && last.ended > this.started ? last : undefined;
    const clashes = other !== undefined && !isMeant(drawer, other);
    this.claim = { ...drawer, ended: Infinity, warned: clashes || other?.warned === true };
    if (other?.ended !== Infinity) {
      ledger.claims.delete(key);
      ledger.claims.set(key, this.claim);
      if (ledger.claims.size > mostClaims) ledger.claims.delete(ledger.claims.keys().next().value!);
    }
    if (!clashes || other.warned) return;
    other.warned = true;
    environment.onWarning?.(drawer.name, warningFor(drawer.name));
  }

  end(): void {
    if (this.claim) this.claim.ended = ++ledger.clock;
  }
}

const warningFor = (name: string) =>
  `it draws the same random numbers as another \`${name}\` that runs with the same seed. ` +
  'For independent draws give it a `name` in its second argument, and copy frames with `{ ...frame }`; ' +
  'if the same draws are meant, give both blocks one `name`';
