// Which of the packets that were sent have arrived. They are matched by their bytes, so a delay does no harm.
import { addBursts, addFrame, intervalOf, noBursts, type Bursts } from '../shared/bursts.js';

export interface Delivery {
  /** These count packets whose fate is settled. */
  sent: number;
  lost: number;
  /** Independent trials: a burst with all its packets, or one packet of a stream. */
  trials: number;
  bursts: Bursts;
  /** Digests of a stream's packets that may be still on their way, oldest first. */
  awaited: number[];
}

export const noDelivery = (): Delivery => ({ sent: 0, lost: 0, trials: 0, bursts: noBursts(), awaited: [] });

/** No receiver holds back more, so older ones are lost. */
const mostAwaited = 256;

/** Two multiplicative hashes in the 53 bits that JSON keeps. */
function digestOf(bytes: Uint8Array): number {
  let [low, high] = [0x811c9dc5, bytes.length];
  for (const byte of bytes) {
    low = Math.imul(low ^ byte, 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ byte, 0x2c1b3c6d);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

export function settle(delivery: Delivery, lost: number, sent: number): void {
  if (sent === 0) return;
  addFrame(delivery.bursts, lost, sent);
  delivery.trials++;
  delivery.sent += sent;
  delivery.lost += lost;
}

function giveUp(delivery: Delivery, count: number): void {
  delivery.awaited.splice(0, count).forEach(() => settle(delivery, 1, 1));
}

export function deliverInBurst(delivery: Delivery, sent: readonly Uint8Array[], arrived: readonly Uint8Array[]): void {
  const missing = sent.map(digestOf);
  for (const bytes of arrived) {
    const place = missing.indexOf(digestOf(bytes));
    if (place >= 0) missing.splice(place, 1);
  }
  settle(delivery, missing.length, sent.length);
}

export function deliverInStream(delivery: Delivery, sent: readonly Uint8Array[], arrived: readonly Uint8Array[]): void {
  const { awaited } = delivery;
  for (const bytes of sent) awaited.push(digestOf(bytes));
  for (const bytes of arrived) {
    const place = awaited.indexOf(digestOf(bytes));
    if (place < 0) continue;
    awaited.splice(place, 1);
    settle(delivery, 0, 1);
  }
  giveUp(delivery, awaited.length - mostAwaited);
}

export function addDelivery(delivery: Delivery, later: Delivery): void {
  for (const key of ['sent', 'lost', 'trials'] as const) delivery[key] += later[key];
  addBursts(delivery.bursts, later.bursts);
  delivery.awaited.push(...later.awaited);
}

/** A recording that holds `sent` packets, of which `good` were found. */
export function deliveryOf(sent: number, good: number): Delivery {
  const delivery = noDelivery();
  for (let i = 0; i < sent; i++) settle(delivery, i < good ? 0 : 1, 1);
  return delivery;
}

/** Packets that are still awaited count as lost. */
export function errorRateOf(delivery: Delivery) {
  const final = structuredClone(delivery);
  giveUp(final, final.awaited.length);
  const { sent, lost, trials, bursts } = final;
  return sent === 0 ? {} : { sent, lost, per: lost / sent, perInterval: intervalOf(bursts, lost, sent, trials) };
}
