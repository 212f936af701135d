// Untimed signals that go through both our block and the peer's, to show that the two do the same work.
import { digits } from './measure.js';

const listOf = (length, at) => Array.from({ length }, (_, n) => at(n));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const eachPlane = (make) => ({ re: make('re'), im: make('im') });

/** SciPy's, with its Hamming window. */
export function firwin(count, cutoff) {
  const window = (n) => 0.54 - 0.46 * Math.cos((2 * Math.PI * n) / (count - 1));
  const taps = listOf(count, (n) => window(n) * sinc(cutoff * (n - (count - 1) / 2)));
  return taps.map((tap) => tap / sum(taps));
}

/** Gaussian samples of unit power. */
export function noise(length, seed) {
  const uniform = () => (seed = (48271 * seed) % 2147483647) / 2147483647;
  return eachPlane(() => listOf(length, () => Math.sqrt(-Math.log(uniform())) * Math.cos(2 * Math.PI * uniform())));
}

function turned({ re, im }, cycles, start = 0) {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => re.map((_, n) => part(2 * Math.PI * (start + cycles * n))));
  return { re: re.map((x, n) => x * cos[n] - im[n] * sin[n]), im: re.map((x, n) => x * sin[n] + im[n] * cos[n]) };
}

const settled = (samples) => eachPlane((part) => samples[part].slice(1000, -1000));
const powerOf = ({ re, im }) => sum(re.map((x, n) => x * x + im[n] * im[n])) / re.length;
const decibels = (ratio) => Math.round(10 * Math.log10(ratio));

const sameOutput = {
  input: () => noise(8192, 5),
  compare(ours, theirs) {
    const apart = decibels(
      powerOf(eachPlane((part) => theirs[part].map((x, n) => x - ours[part][n]))) / powerOf(theirs),
    );
    return { text: `outputs differ by ${apart} dB`, holds: apart < -60 };
  },
};

/** The filters differ in their delay. So a tone near the band's edge must keep its size, and have no image. */
const toneCycles = 0.39;
const sameStopBand = {
  input: () => turned({ re: listOf(8192, () => 1), im: listOf(8192, () => 0) }, toneCycles),
  compare(...outputs) {
    const errors = outputs.map((output) => {
      const still = settled(turned(output, -toneCycles / 1.5));
      const phase = Math.atan2(sum(still.im), sum(still.re));
      const ideal = { re: Math.cos(phase), im: Math.sin(phase) };
      return decibels(powerOf(eachPlane((part) => still[part].map((x) => x - ideal[part]))));
    });
    return { text: `a tone's error ${errors.join(' and ')} dB`, holds: errors.every((error) => error < -48) };
  },
};

const symbolCount = 32768;
const sent = () => eachPlane((part) => noise(symbolCount, 6)[part].map((x) => Math.sign(x) * Math.SQRT1_2));

/** QPSK at 8 dB, where a perfect receiver has an SER of 0.012. */
function noisySymbols() {
  const [symbols, added] = [sent(), noise(symbolCount, 1234567)];
  return eachPlane((part) => symbols[part].map((x, n) => x + 10 ** (-8 / 20) * added[part][n]));
}

/** Raised-cosine pulses with a rolloff of 0.35, at 4 samples a symbol and with a clock that is 100 ppm off. */
function shaped(symbols) {
  const pulse = (t) => (sinc(t) * Math.cos(0.35 * Math.PI * t)) / (1 - (0.7 * t) ** 2);
  const sampleAt = (plane, time) => {
    let sample = 0;
    for (let k = Math.round(time) - 6; k <= time + 6; k++) sample += (plane[k] ?? 0) * pulse(time - k);
    return sample;
  };
  return eachPlane((part) => listOf(4 * symbolCount, (n) => sampleAt(symbols[part], 0.3 + n / 4.0004)));
}

/** At the best delay and quarter turn, which neither side can know. */
function errorRateOf(output) {
  const [symbols, rates] = [sent(), []];
  for (let quarter = 0, { re, im } = output; quarter < 4; quarter++, [re, im] = [im, re.map((x) => -x)]) {
    for (let lag = -8; lag <= 8; lag++) {
      const isWrong = (n) => !(re[n + lag] * symbols.re[n] > 0 && im[n + lag] * symbols.im[n] > 0);
      const wrong = listOf(symbolCount - 2000, (n) => Number(isWrong(1000 + n)));
      rates.push(sum(wrong) / wrong.length);
    }
  }
  return Math.min(...rates);
}

function sameErrorRate(...outputs) {
  const [ours, theirs] = outputs.map(errorRateOf);
  return { text: `SER ${digits(ours)} and ${digits(theirs)}`, holds: ours < 1.05 * theirs && theirs < 2 * ours };
}

/** For each block: its `input()`, and how to `compare` our output with the peer's. */
export const probes = {
  fir: sameOutput,
  // GNU Radio's oscillator has its phase 0 at the middle of the 128 taps.
  tune: { ...sameOutput, compare: (ours, theirs) => sameOutput.compare(turned(ours, 0, -0.1 * 63.5), theirs) },
  resample: sameStopBand,
  'symbol-sync': { input: () => shaped(noisySymbols()), compare: sameErrorRate },
  'carrier-sync': { input: () => turned(noisySymbols(), 5e-4), compare: sameErrorRate },
};
