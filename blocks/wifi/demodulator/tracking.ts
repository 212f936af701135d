// Follows the carrier's phase and the sampling clock through a packet, from its four pilots. A pilot on subcarrier k of
// symbol t is turned by φₜ − 2π·k·delayₜ/64, where the delay grows with the clocks' difference.
import type { ComplexArray, Kernels } from '../../../src/api.js';
import { dataPilot, pilotCarriers } from '../standard/carriers.js';
import { fftSize } from '../standard/formats.js';
import { mostClockError } from '../sync/finder.js';

/** Symbols×4: each pilot times the conjugate of what was expected, and the power of that, over all antennas. */
export interface Pilots {
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly powers: Float64Array;
}

/** When each symbol came, in samples after the training; and by how many samples its window was put off. */
export interface Timing {
  readonly first: number;
  readonly step: number;
  readonly slips: readonly number[];
}

/** From 4×antennas×symbols as received, and the channel, whose last four subcarriers are the pilots'. */
export function comparePilots(kernels: Kernels, received: ComplexArray, channel: ComplexArray, ht: boolean): Pilots {
  const [count, antennas, symbols] = received.shape;
  const [carriers, , streams] = channel.shape;
  const list = () => kernels.blank(Float64Array, symbols * count);
  const pilots: Pilots = { re: list(), im: list(), powers: list() };
  for (let t = 0; t < symbols; t++) {
    for (let pilot = 0; pilot < count; pilot++) {
      let re = 0;
      let im = 0;
      let power = 0;
      for (let antenna = 0; antenna < antennas; antenna++) {
        let x = 0;
        let y = 0;
        for (let stream = 0; stream < streams; stream++) {
          const at = ((carriers - count + pilot) * antennas + antenna) * streams + stream;
          const sent = dataPilot(ht, streams, stream, t, pilot);
          x += sent * channel.re[at];
          y += sent * channel.im[at];
        }
        const at = (pilot * antennas + antenna) * symbols + t;
        re += received.re[at] * x + received.im[at] * y;
        im += received.im[at] * x - received.re[at] * y;
        power += x * x + y * y;
      }
      pilots.re[t * count + pilot] = re;
      pilots.im[t * count + pilot] = im;
      pilots.powers[t * count + pilot] = power;
    }
  }
  return pilots;
}

const radiansPerDelay = (2 * Math.PI) / fftSize;
const usualClockError = 30e-6;
/** The gains of a loop that only has to follow the phase well enough to unwrap it. */
const loop = { phase: 0.5, frequency: 0.08 };

/** One symbol's pilots, turned back by a delay and a phase. */
const turned = { re: new Float64Array(4), im: new Float64Array(4) };

/** Fills `turned`, and returns the phase that is left. */
function turnBack({ re, im }: Pilots, t: number, delay: number, phase: number): number {
  // The pilots lie 14 subcarriers apart.
  const stepCos = Math.cos(14 * radiansPerDelay * delay);
  const stepSin = Math.sin(14 * radiansPerDelay * delay);
  const start = pilotCarriers[0] * radiansPerDelay * delay - phase;
  let cos = Math.cos(start);
  let sin = Math.sin(start);
  let sumRe = 0;
  let sumIm = 0;
  for (let pilot = 0, at = 4 * t; pilot < 4; pilot++, at++) {
    sumRe += turned.re[pilot] = re[at] * cos - im[at] * sin;
    sumIm += turned.im[pilot] = re[at] * sin + im[at] * cos;
    const next = cos * stepCos - sin * stepSin;
    sin = cos * stepSin + sin * stepCos;
    cos = next;
  }
  return Math.atan2(sumIm, sumRe);
}

export interface Track {
  /** The clocks' difference: each sample comes this much of a sample later. */
  readonly drift: number;
  /** Each symbol's phase, as measured and unwrapped. */
  readonly phases: number[];
  /** The variance of those. */
  readonly phaseVariance: number;
  /** The noise power that the pilots show, with distortion and the channel estimate's error in it. */
  readonly noisePower: number;
}

/** The drift comes by recursive least squares, so its error never grows to where the pilots would wrap. */
export function track(pilots: Pilots, { first, step, slips }: Timing, noisePower: number): Track {
  const { powers } = pilots;
  const precision = 2 / Math.max(noisePower, 1e-3);
  const phases: number[] = [];
  let drift = 0;
  let information = usualClockError ** -2;
  let phase = 0;
  let frequency = 0;
  let allPower = 0;
  let residue = 0;
  for (let t = 0; t < slips.length; t++) {
    const time = first + t * step;
    const error = turnBack(pilots, t, drift * time - slips[t], phase);
    phases.push(phase + error);
    frequency += loop.frequency * error;
    phase += (t === 0 ? 1 : loop.phase) * error + frequency;

    let power = 1e-30;
    let centre = 0;
    let tilt = 0;
    let spread = 0;
    for (let pilot = 0; pilot < 4; pilot++) {
      power += powers[4 * t + pilot];
      centre += powers[4 * t + pilot] * pilotCarriers[pilot];
    }
    const cos = Math.cos(error);
    const sin = Math.sin(error);
    for (let pilot = 0; pilot < 4; pilot++) {
      const offset = pilotCarriers[pilot] - centre / power;
      const across = turned.im[pilot] * cos - turned.re[pilot] * sin;
      tilt += offset * across;
      spread += offset * offset * powers[4 * t + pilot];
      residue += (across * across) / (powers[4 * t + pilot] + 1e-30);
    }
    const leverage = radiansPerDelay * time;
    information += precision * leverage * leverage * spread;
    drift = Math.min(Math.max(drift - (precision * leverage * tilt) / information, -mostClockError), mostClockError);
    allPower += power;
  }
  // Each symbol has four parts across the pilots' direction, of which the phase took one.
  const shown = (2 * residue) / (3 * slips.length);
  return { drift, phases, phaseVariance: (shown * slips.length) / (2 * allPower), noisePower: shown };
}
