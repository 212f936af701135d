// Flooding sum-product. A magnitude m is held as its doubt e⁻ᵐ, which keeps its digits where tanh(m/2) would round to 1.
import { unpackRows } from '../code/graph.js';
import { allHold, bitOf, checksOf, parityOf } from '../code/parity.plain.js';

/** 2⁻⁶⁰, so that the product of two doubts is a normal float32. */
const leastDoubt = 2 ** -60;

const joined = (a: number, b: number) => (a + b) / (1 + a * b);

/** What a check tells each of its bits, from what the others told it. */
function repliesTo(inputs: readonly number[]): number[] {
  const doubts = inputs.map((input) => Math.max(Math.exp(-Math.abs(input)), leastDoubt));
  const parity = parityOf(inputs);
  return inputs.map((input, edge) => {
    const doubt = doubts.reduce((all, one, other) => (other === edge ? all : joined(all, one)), leastDoubt);
    return Math.log(doubt) * (parity ^ bitOf(input) ? -1 : 1);
  });
}

/** Decides the first `count` bits, and returns 1 if all checks hold. With `soft`, `llr` becomes the posterior. */
export function sumProduct(
  bits: Uint8Array,
  llr: Float32Array,
  graph: Uint16Array,
  rows: number,
  _columns: number,
  lifting: number,
  count: number,
  iterations: number,
  earlyStop: number,
  soft: number,
): number {
  const checks = checksOf(unpackRows(graph, rows), lifting);
  const beliefs = Float64Array.from(llr);
  let messages = checks.map((places) => places.map(() => 0));
  for (let iteration = 0; iteration < iterations; iteration++) {
    messages = messages.map((sent, check) =>
      repliesTo(checks[check].map((place, edge) => beliefs[place] - sent[edge])),
    );
    beliefs.set(llr);
    checks.forEach((places, check) => places.forEach((place, edge) => (beliefs[place] += messages[check][edge])));
    if (earlyStop && allHold(checks, beliefs)) break;
  }
  for (let i = 0; i < count; i++) bits[i] = bitOf(beliefs[i]);
  if (soft) llr.set(beliefs);
  return Number(allHold(checks, beliefs));
}
