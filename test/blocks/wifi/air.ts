// Packets from the NumPy transmitter, and what happens to them on their way to a radio's samples.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { complexArray, mapSamples, sliceSamples, wifiReceiver } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { KeyedRandom } from '../../../src/base/keyed-random.js';
import { python } from '../../support/machine.js';

export const hexOf = (bytes) => Buffer.from(bytes).toString('hex');

/** Each has `mpdus` in hex, and `re` and `im` for each chain, with a power of 1 in all. */
export function numpyPackets(list) {
  const script = fileURLToPath(new URL('transmit.py', import.meta.url));
  return JSON.parse(execFileSync(python, [script], { input: JSON.stringify(list), maxBuffer: 2 ** 28 }).toString());
}

/**
 * The sum of packets, each with its place `at` or the `gap` before it, `gainDb` and `offsetHz`. `echoes` lists delays and
 * gains in dB. Each path has a random phase, but the first is orthogonal between chains, so that two streams can be told apart.
 */
export function air(packets, { antennas = 1, echoes = [], snrDb = 40, after = 200, seed = 1 } = {}) {
  const random = new KeyedRandom(seed, 'air');
  let end = 0;
  const starts = packets.map(({ at, gap = 200, re }) => {
    const start = at ?? end + gap;
    end = Math.max(end, start + re[0].length);
    return start;
  });
  const length = end + after;
  const signal = complexArray([1, antennas, length]);
  packets.forEach(({ re, im, gainDb = 0, offsetHz = 0 }, i) => {
    for (let antenna = 0; antenna < antennas; antenna++) {
      const common = random.uniform();
      re.forEach((_, chain) => {
        for (const [delay, echoDb] of [[0, 0], ...echoes]) {
          const gain = 10 ** ((gainDb + echoDb) / 20);
          const turns = delay === 0 ? common + (antenna * chain) / antennas : random.uniform();
          for (let n = 0, to = starts[i] + delay; n < re[chain].length && to < length; n++, to++) {
            if (to < 0) continue;
            const angle = 2 * Math.PI * (turns + (offsetHz / 20e6) * n);
            const [cos, sin] = [gain * Math.cos(angle), gain * Math.sin(angle)];
            signal.re[antenna * length + to] += re[chain][n] * cos - im[chain][n] * sin;
            signal.im[antenna * length + to] += re[chain][n] * sin + im[chain][n] * cos;
          }
        }
      });
    }
  });
  const deviation = Math.sqrt(10 ** (-snrDb / 10) / 2);
  return mapSamples(signal, (sample) => {
    sample.re += deviation * random.normal();
    sample.im += deviation * random.normal();
  });
}

export function cutsOf(signal, nextLength = () => 4096) {
  const cuts = [];
  for (let start = 0, end; start < signal.shape[2]; start = end) {
    end = Math.min(start + nextLength(), signal.shape[2]);
    cuts.push({ signal: sliceSamples(signal, start, end), streamStart: start });
  }
  return cuts;
}

export async function receive(signal, { nextLength, params = {}, ...options } = {}) {
  const frames = await runBlock(wifiReceiver, params, { input: cutsOf(signal, nextLength), ...options });
  const packets = frames.flatMap((frame) => frame.packets);
  const good = packets.filter(({ ok }) => ok).map(({ bytes }) => hexOf(bytes));
  return { packets, good, undecoded: frames.flatMap((frame) => frame.undecoded) };
}

export const mpdusOf = (packets) => packets.flatMap(({ mpdus }) => mpdus);
