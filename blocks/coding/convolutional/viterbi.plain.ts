import { outputsOf, states } from './code.js';

/** Soft values stop here, which keeps the twin's path metrics inside 16 bits. */
const mostSoft = 511;

/** llr·scale, rounded away from 0 so that even the weakest keeps its sign. NaN says nothing. */
export function soften(soft: Int16Array, llr: Float32Array, scale: number, count: number): void {
  for (let i = 0; i < count; i++) {
    const scaled = Math.fround(llr[i] * scale);
    soft[i] = Math.sign(scaled) * Math.min(Math.ceil(Math.abs(scaled)), mostSoft);
  }
}

/** Value j of period t is soft[places[j] + t·advance], or 0 where the place is negative: a bit that was not sent. */
export function gather(
  pairs: Int16Array,
  soft: Int16Array,
  places: Int32Array,
  period: number,
  advance: number,
  periods: number,
): void {
  for (let t = 0; t < periods; t++) {
    for (let j = 0; j < period; j++) pairs[t * period + j] = places[j] < 0 ? 0 : soft[places[j] + t * advance];
  }
}

/** The inputs along the path from state 0 to state 0 that agrees best with the pairs of soft values. */
export function bestPath(bits: Uint8Array, pairs: Int16Array, steps: number): void {
  let metrics = new Float64Array(states).fill(-Infinity, 1);
  let next = new Float64Array(states);
  const oldestBits = new Uint8Array(steps * states);
  for (let t = 0; t < steps; t++) {
    const through = (register: number) => {
      const outputs = outputsOf[register];
      return metrics[register >> 1] + (outputs & 1 ? 1 : -1) * pairs[2 * t] + (outputs & 2 ? 1 : -1) * pairs[2 * t + 1];
    };
    for (let state = 0; state < states; state++) {
      const afterZero = through(state);
      const afterOne = through(state + states);
      next[state] = Math.max(afterZero, afterOne);
      oldestBits[t * states + state] = Number(afterOne > afterZero);
    }
    [metrics, next] = [next, metrics];
  }
  for (let t = steps - 1, state = 0; t >= 0; t--) {
    bits[t] = state & 1;
    state = (state + states * oldestBits[t * states + state]) >> 1;
  }
}
