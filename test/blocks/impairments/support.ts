import { complexArray } from 'rxsdr';
import { kernelsFor, runBlock } from 'rxsdr/testing';
import { KeyedRandom } from '../../../src/base/keyed-random.js';

export const gaussian = (shape, power = 1, seed = 1) =>
  kernelsFor().gaussian(shape, power, new KeyedRandom(seed, 'input'));

/** An array whose samples are `sampleAt(stream, time, carrier)`, as [re, im]. */
export function signalOf(shape, sampleAt) {
  const [, streams, length] = shape;
  const signal = complexArray(shape);
  for (let i = 0; i < signal.re.length; i++) {
    const row = Math.floor(i / length);
    [signal.re[i], signal.im[i]] = sampleAt(row % streams, i % length, Math.floor(row / streams), i);
  }
  return signal;
}

export const ones = (shape) => signalOf(shape, () => [1, 0]);

export const mapped = (signal, change) =>
  signalOf(signal.shape, (stream, time, _carrier, i) => change(signal.re[i], signal.im[i], stream, time));

export const turned = (re, im, radians) => [
  re * Math.cos(radians) - im * Math.sin(radians),
  re * Math.sin(radians) + im * Math.cos(radians),
];

export const minus = (a, b) =>
  signalOf(a.shape, (_stream, _time, _carrier, i) => [a.re[i] - b.re[i], a.im[i] - b.im[i]]);

/** Some times of one stream, or of all. */
export function part(signal, { stream, from = 0, to = signal.shape[2] }) {
  const [carriers, streams, length] = signal.shape;
  return signalOf([carriers, stream === undefined ? streams : 1, to - from], (row, time, carrier) => {
    const i = (carrier * streams + (stream ?? row)) * length + from + time;
    return [signal.re[i], signal.im[i]];
  });
}

/** The signals that a block gives for these, in frames that hold nothing else, as a recording's do. */
export async function throughAll(block, params, signals, options = {}) {
  const frames = await runBlock(block, params, { input: signals.map((signal) => ({ signal })), ...options });
  return frames.map(({ signal }) => signal);
}

export const through = async (block, params, signal, backend) =>
  (await throughAll(block, params, [signal], { backend }))[0];
