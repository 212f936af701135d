import { lastValueFrom, take, toArray } from 'rxjs';
import { awgn, complexArray, frequencyOffset, multipath, ofdmModulator, symbols, userGains } from 'rxsdr';

export const collect = (frames) => lastValueFrom(frames.pipe(toArray()));

/** One burst a frame, as the antennas receive it. */
export function onAir({ bursts = 1, users = 2, antennas = 4, length = 10, carriers = 48, snrDb = 30, ...more } = {}) {
  const { modulator = {}, channel = {}, offset = 0, userOffsets = 0, gainsDb = 0, source = {} } = more;
  return symbols({ users, carriers, length, ...source }).pipe(
    take(bursts),
    ofdmModulator(modulator),
    frequencyOffset({ cyclesPerSample: userOffsets }),
    userGains({ gainsDb }),
    multipath({ antennas, ...channel }),
    frequencyOffset({ cyclesPerSample: offset }),
    awgn({ snrDb }),
  );
}

/** The samples from `start` up to `end` of the frames laid end to end. */
export function joined(frames, start = 0, end = Infinity) {
  const antennas = frames[0].signal.shape[1];
  const [re, im] = ['re', 'im'].map((plane) =>
    Array.from({ length: antennas }, (_, b) =>
      frames
        .flatMap(({ signal }) => [...signal[plane].subarray(b * signal.shape[2], (b + 1) * signal.shape[2])])
        .slice(start, end),
    ).flat(),
  );
  return complexArray([1, antennas, re.length / antennas], re, im);
}

/** A signal as frames of `length` samples. */
export function pieces({ shape: [, antennas, total], re, im }, length) {
  return Array.from({ length: Math.ceil(total / length) }, (_, i) => {
    const count = Math.min(length, total - i * length);
    const signal = complexArray([1, antennas, count]);
    for (let b = 0, from = i * length; b < antennas; b++, from += total) {
      signal.re.set(re.subarray(from, from + count), b * count);
      signal.im.set(im.subarray(from, from + count), b * count);
    }
    return { signal };
  });
}

export const decibels = (ratio) => 10 * Math.log10(ratio);
