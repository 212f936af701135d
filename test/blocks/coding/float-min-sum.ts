// The default decoder's rule in float64, with nothing rounded and nothing saturated. For bare codewords of one user.
import { defineBlock } from 'rxsdr';
import { parityChecks } from './reference.js';

const f = (x) => Math.log1p(Math.exp(-x));

/** For a rate above the base graph's own, so that nothing is repeated. Positive means 0 here. */
function beliefsOf(llr, { baseGraph, lifting, payloadBits }, width) {
  const parity = (baseGraph === 1 ? 22 : 10) * lifting;
  const beliefs = new Float64Array(68 * lifting).fill(1e9, payloadBits, parity);
  const symbols = llr.length / width;
  let place = 2 * lifting;
  for (let n = 0; n < llr.length; n++, place++) {
    if (place === payloadBits) place = parity;
    beliefs[place] = -llr[(n % symbols) * width + Math.floor(n / symbols)];
  }
  return { beliefs, end: place };
}

function update(places, messages, beliefs) {
  let [weakest, second, sign] = [Infinity, Infinity, 1];
  for (let edge = 0; edge < places.length; edge++) {
    const input = (messages[edge] = beliefs[places[edge]] - messages[edge]);
    second = Math.min(second, Math.max(weakest, Math.abs(input)));
    weakest = Math.min(weakest, Math.abs(input));
    if (input < 0) sign = -sign;
  }
  const rest = second - Math.min(0.3 * second, 0.5);
  const all = Math.min(weakest, rest) - f(Math.abs(weakest - rest)) + f(weakest + rest);
  for (let edge = 0; edge < places.length; edge++) {
    const input = messages[edge];
    messages[edge] = (Math.abs(input) === weakest ? rest : all) * (input < 0 ? -sign : sign);
    beliefs[places[edge]] = input + messages[edge];
  }
}

export const floatMinSum = defineBlock({
  type: 'float-min-sum',
  summary: 'The default decoder in floats.',
  needs: ['llr', 'code', 'symbols'],
  gives: ['bits'],
  setup: () => ({}),
  process({ llr, code, symbols }, { state }) {
    const { beliefs, end } = beliefsOf(llr, code, symbols.constellation.bits);
    state.checks ??= parityChecks(code.baseGraph, code.lifting).filter((places) => places.at(-1) < end);
    state.messages ??= state.checks.map((places) => new Float64Array(places.length));
    const { checks, messages } = state;
    for (const row of messages) row.fill(0);
    const holds = (places) => places.reduce((sum, place) => sum ^ (beliefs[place] < 0), 0) === 0;
    for (let iteration = 0; iteration < 20; iteration++) {
      checks.forEach((places, check) => update(places, messages[check], beliefs));
      if (checks.every(holds)) break;
    }
    const values = Uint8Array.from(beliefs.subarray(0, code.payloadBits), (belief) => belief < 0);
    return { bits: { shape: [1, values.length], values } };
  },
});
