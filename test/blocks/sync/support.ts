import { lastValueFrom, take, toArray } from 'rxjs';
import { awgn, clockOffset, delay, frequencyOffset, joinSamples, pulseShape, sliceSamples, symbols } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';

/** One burst as it was sent and received. `offset` is a fraction of the symbol rate. */
export async function burst({ modulation = 'qpsk', length = 4000, snrDb = 30, samples = 4, seed = 1, ...link } = {}) {
  const { users = 1, power = 1, rolloff = 0.35, ppm = 100, offset = 0.01, late = 0.4 } = link;
  const received = symbols({ modulation, length, users, power }, { seed }).pipe(
    pulseShape({ samplesPerSymbol: samples, rolloff }),
    delay({ samples: late * samples }),
    clockOffset({ ppm }),
    frequencyOffset({ cyclesPerSample: offset / samples }),
    awgn({ snrDb }),
  );
  return (await lastValueFrom(received.pipe(take(1), toArray())))[0];
}

/** The frame as a stream whose cuts have the lengths that `nextLength` gives. */
export function cutUp({ signal, symbols: _sent, ...fields }, nextLength) {
  const cuts = [];
  for (let from = 0; from < signal.shape[2];) {
    const to = Math.min(signal.shape[2], from + nextLength());
    cuts.push({ ...fields, index: cuts.length, streamStart: from, signal: sliceSamples(signal, from, to) });
    from = to;
  }
  return cuts;
}

/** Seeded lengths from 1 to `longest`, as many short as long. */
export function randomLengths(longest, seed = 1) {
  return () => Math.floor(longest ** ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32));
}

export const outputOf = async (block, params, input, options = {}) =>
  joinSamples((await runBlock(block, params, { input, frames: input.length, ...options })).map(({ signal }) => signal));

/** The mean of |x̂ − x|² over some symbols of a row, at the best of the given lags and of the eighth turns. */
export function errorOf(estimate, sent, { from = 0, to = sent.shape[2], row = 0, lags = [0] } = {}) {
  const errorAt = (lag, angle) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    let sum = 0;
    for (let t = from; t < to; t++) {
      const [i, j] = [row * estimate.shape[2] + t + lag, row * sent.shape[2] + t];
      sum += (estimate.re[i] * cos - estimate.im[i] * sin - sent.re[j]) ** 2;
      sum += (estimate.re[i] * sin + estimate.im[i] * cos - sent.im[j]) ** 2;
    }
    return sum / (to - from) || Infinity;
  };
  return Math.min(...lags.flatMap((lag) => [0, 1, 2, 3, 4, 5, 6, 7].map((turn) => errorAt(lag, (turn * Math.PI) / 4))));
}
