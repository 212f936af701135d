import { defineBlock, InputError, type ComplexArray, type Kernels } from '../../../src/api.js';
import type { WifiFormat } from '../fields.js';
import { smooth } from '../shared/smoothing.js';
import { spectraAt, subcarriersOf } from '../shared/spectra.js';
import { channelOf, levelsOf, trainingSymbolsOf } from '../shared/training.js';
import { htBand, legacyBand, pilotCarriers } from '../standard/carriers.js';
import { fftSize, layoutOf, longGuard, longSymbol, starts, type Layout } from '../standard/formats.js';
import { mostClockError } from '../sync/finder.js';
import { smoothPhases } from './smooth-phases.js';
import { comparePilots, track } from './tracking.js';
import { leadOf } from './window.js';

const pilotTable = Int32Array.from(pilotCarriers);

function windowsOf(kernels: Kernels, count: number, startOf: (symbol: number) => number): Int32Array {
  const windows = kernels.blank(Int32Array, count);
  for (let t = 0; t < count; t++) windows[t] = startOf(t);
  return windows;
}

/** The antennas' gains, the channel after them, and when it was measured. */
function train(kernels: Kernels, samples: ComplexArray, format: WifiFormat, { streams }: Layout, lead: number) {
  const received = (first: number, step: number, count: number, carriers: Int32Array) => {
    const windows = windowsOf(kernels, count, (t) => first + t * step - lead);
    return subcarriersOf(kernels, spectraAt(kernels, samples, windows), carriers);
  };
  const legacy = received(starts.longTraining, fftSize, 2, legacyBand.used);
  const levels = levelsOf(kernels, legacy);
  // The streams share the power, and each is to have a channel of unit norm.
  const gains = levels.gains;
  for (let antenna = 0; antenna < gains.length; antenna++) gains[antenna] *= Math.sqrt(streams);
  const noisePower = levels.noisePower * streams;

  const band = format.ht ? htBand : legacyBand;
  const count = trainingSymbolsOf(band, streams);
  const [first, step] = format.ht ? [starts.htTraining + longGuard, longSymbol] : [starts.longTraining, fftSize];
  const channel = channelOf(
    kernels,
    format.ht ? received(first, step, count, band.used) : legacy,
    band,
    streams,
    gains,
  );
  if (format.smoothing) smooth(kernels, channel, band, noisePower / count);
  return { band, gains, channel, noisePower, time: first + (step * (count - 1)) / 2 };
}

function demodulate(kernels: Kernels, samples: ComplexArray, format: WifiFormat) {
  const layout = layoutOf(format);
  const { symbols, guard, dataStart, end } = layout;
  if (samples.shape[0] > 1 || samples.shape[2] < end + longGuard + Math.ceil(end * mostClockError)) {
    throw new InputError('it takes a packet’s samples as `wifi-sync` gives them');
  }
  const lead = leadOf(samples, layout);
  const { band, gains, channel, noisePower, time } = train(kernels, samples, format, layout, lead);
  const [first, step] = [dataStart + guard - time, fftSize + guard];

  const follow = (drift: number) => {
    const slips = new Array<number>(symbols).fill(0).map((_, t) => Math.round(drift * (first + t * step)));
    const windows = windowsOf(kernels, symbols, (t) => dataStart + guard + t * step - lead + slips[t]);
    const spectra = spectraAt(kernels, samples, windows);
    const pilots = comparePilots(kernels, subcarriersOf(kernels, spectra, pilotTable, gains), channel, format.ht);
    return { slips, spectra, tracked: track(pilots, { first, step, slips }, noisePower) };
  };
  const unmoved = follow(0);
  // Over a long packet the symbols walk out of their windows, which must then go along.
  const walked = Math.abs(unmoved.tracked.drift) * symbols * step > 1;
  const { slips, spectra, tracked } = walked ? follow(unmoved.tracked.drift) : unmoved;

  const phases = smoothPhases(tracked.phases, tracked.phaseVariance);
  const [turns, slopes] = [kernels.blank(Float32Array, symbols), kernels.blank(Float32Array, symbols)];
  for (let t = 0; t < symbols; t++) {
    const cycles = phases[t] / (2 * Math.PI);
    turns[t] = Math.round(cycles) - cycles;
    slopes[t] = (tracked.drift * (first + t * step) - slips[t]) / fftSize;
  }
  const shape = [band.data.length, channel.shape[1], layout.streams] as const;
  const size = shape[0] * shape[1] * shape[2];
  return {
    signal: subcarriersOf(kernels, spectra, band.data, gains, { turns, slopes }),
    channel: { shape, re: channel.re.subarray(0, size), im: channel.im.subarray(0, size) },
    noisePower: Math.max(noisePower, tracked.noisePower),
    signalPower: 1,
    modulation: layout.modulation,
  };
}

/** One clean symbol, which any equalizer can take. */
function standIn(kernels: Kernels, antennas: number) {
  const channel = kernels.complex([1, antennas, 1]);
  channel.re[0] = 1;
  return { signal: channel, channel, noisePower: 0.01, signalPower: 1, modulation: 'bpsk' as const };
}

export const wifiDemodulator = defineBlock({
  type: 'wifi-demodulator',
  category: 'Wi-Fi',
  summary: 'Turns an 802.11 packet into subcarriers and their channel, tracking the phase and the sampling clock.',
  doc: `The second stage of \`wifi-receiver\`. Gives what any equalizer needs: \`signal\` as data subcarriers×antennas×symbols,
\`channel\` with one user for each spatial stream, \`noisePower\`, \`signalPower\` 1 and \`modulation\`. The antennas are scaled
to equal noise, and the channel's columns to a mean squared norm of about 1. The channel estimate is smoothed across
subcarriers as far as the noise warrants, unless the packet forbids it. Sampling clocks may differ by 200 ppm.`,
  needs: ['signal', 'wifi'],
  gives: ['signal', 'channel', 'noisePower', 'signalPower', 'modulation'],
  shape: ({ streams }) => ({ carriers: undefined, length: undefined, users: undefined, antennas: streams }),
  process: ({ signal, wifi: { format } }, { kernels }) =>
    format ? demodulate(kernels, signal, format) : standIn(kernels, signal.shape[1]),
});
