import { type Modulation, modulations } from '../frames/constellation.js';
import { InputError, quote, suggest } from '../base/errors.js';
import { gaussianTail, owensT } from './gaussian-tail.js';

function check(modulation: Modulation, sinr: number): void {
  if (!modulations.includes(modulation)) {
    throw new InputError(`unknown modulation \`${modulation}\`; ${suggest(String(modulation), modulations)}`);
  }
  if (!(sinr >= 0)) throw new InputError(`\`sinr\` is a power ratio, not dB, so it cannot be ${quote(sinr)}`);
}

/** Square QAM as two independent axes: the levels on each, and half their distance in noise deviations. */
function axisOf(modulation: Modulation, sinr: number) {
  const order = modulation === 'qpsk' ? 4 : Number.parseInt(modulation);
  return { levels: Math.sqrt(order), margin: Math.sqrt((3 * sinr) / (order - 1)) };
}

/** The probability that noise turns a point forward by more than `angle`, and by less than π. */
function phaseTail(angle: number, sinr: number): number {
  const margin = Math.sqrt(2 * sinr) * Math.sin(angle);
  return gaussianTail(margin) / 2 + owensT(margin, 1 / Math.tan(angle));
}

/** The exact symbol error rate in Gaussian noise. `sinr` is a power ratio, not dB. */
export function symbolErrorRate(modulation: Modulation, sinr: number): number {
  check(modulation, sinr);
  if (modulation === 'bpsk') return gaussianTail(Math.sqrt(2 * sinr));
  if (modulation === '8psk') return 2 * phaseTail(Math.PI / 8, sinr);
  const { levels, margin } = axisOf(modulation, sinr);
  const perAxis = 2 * (1 - 1 / levels) * gaussianTail(margin);
  return perAxis * (2 - perAxis);
}

/** The exact bit error rate of hard decisions with Gray labels in Gaussian noise. `sinr` is a power ratio, not dB. */
export function bitErrorRate(modulation: Modulation, sinr: number): number {
  check(modulation, sinr);
  if (modulation === 'bpsk') return symbolErrorRate(modulation, sinr);
  // A neighbour differs in one bit; every farther point, on average, in two.
  if (modulation === '8psk') return (2 / 3) * (phaseTail(Math.PI / 8, sinr) + phaseTail((3 * Math.PI) / 8, sinr));
  const { levels, margin } = axisOf(modulation, sinr);
  let wrongBits = 0;
  for (let crossed = 1; crossed < levels; crossed++) {
    // What crossing one more threshold adds to the wrong bits, over all the levels that have one so far up.
    let added = 0;
    for (let sent = 0; sent + crossed < levels; sent++) {
      added += grayDistance(sent, sent + crossed) - grayDistance(sent, sent + crossed - 1);
    }
    wrongBits += 2 * added * gaussianTail((2 * crossed - 1) * margin);
  }
  return wrongBits / (levels * Math.log2(levels));
}

function grayDistance(a: number, b: number): number {
  let count = 0;
  for (let differing = a ^ b ^ ((a ^ b) >> 1); differing; differing >>= 1) count += differing & 1;
  return count;
}
