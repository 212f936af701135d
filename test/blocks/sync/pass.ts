// A satellite's pass as an SSB receiver's audio: short AX.25 bursts, with noise or silence between them.
import { from, lastValueFrom, toArray } from 'rxjs';
import { ax25, complexArray, pskReceiver, pulseShape, tune } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { flags, frameBits, levelsOf, payload } from '../framing/support.js';

/** `offsetHz(t)` and `gain(t)` take seconds. `snrDb` is Es/N0 at a gain of 1. */
export async function audioOf({ baud = 1200, rate = 48000, centreHz = 1500, bursts = 8, snrDb = 12, ...pass } = {}) {
  const {
    preamble = 4,
    gap = 700,
    ppm = 0,
    scrambler = true,
    rolloff = 0.35,
    offsetHz = () => 0,
    gain = () => 1,
  } = pass;
  const sent = Array.from({ length: bursts }, (_, i) => payload(i + 1));
  const levels = sent.flatMap((bytes, i) => [
    ...Array(gap + 37 * i).fill(0),
    ...levelsOf(flags(preamble) + frameBits(bytes) + flags(1), scrambler),
  ]);
  const samplesPerSymbol = (rate / baud) * (1 + ppm / 1e6);
  const input = [{ signal: complexArray([1, 1, levels.length], levels) }];
  const [{ signal }] = await runBlock(pulseShape, { samplesPerSymbol, rolloff }, { input });
  let [cycles, seed] = [0, 1];
  const uniform = () => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) + 0.5) / 2 ** 32;
  const deviation = Math.sqrt(rate / baud / 2 / 10 ** (snrDb / 10));
  const audio = signal.re.map((value, n) => {
    cycles += (centreHz + offsetHz(n / rate)) / rate;
    const noise = deviation * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
    return 0.1 * (gain(n / rate) * Math.SQRT2 * value * Math.cos(2 * Math.PI * cycles) + noise);
  });
  return {
    sent,
    baud,
    centreHz,
    scrambler,
    frame: { signal: complexArray([1, 1, audio.length], audio), sampleRateHz: rate },
  };
}

export async function packetsIn(cuts, { baud, centreHz, scrambler }, receiver = {}) {
  const frames = from(cuts.map((cut, index) => ({ streamStart: 0, ...cut, index }))).pipe(
    tune({ offsetHz: centreHz }),
    pskReceiver({ modulation: 'bpsk', symbolRateHz: baud, ...receiver }),
    ax25({ scrambler }),
  );
  return (await lastValueFrom(frames.pipe(toArray()))).flatMap(({ packets }) => packets);
}
