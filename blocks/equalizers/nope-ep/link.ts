import { expectShape, type ComplexArray, type Kernels } from '../../../src/api.js';
import { reduceKernel } from './kernel.js';
import { widthOf } from './layout.js';

/** The mean of |·|² over all samples. */
export function meanPower(kernels: Kernels, { re, im }: ComplexArray): number {
  return kernels.rowEnergies({ shape: [1, 1, re.length], re, im })[0] / re.length;
}

/** The factor that brings a power to 1, where there is any. */
const normalizer = (power: number) => (power > 1e-37 && power < Infinity ? 1 / Math.sqrt(power) : 0);

/** A frame in units where H's columns have a mean energy of 1 and y's samples a mean power of 1, split as `reduce` does. */
export function reduceLink(kernels: Kernels, channel: ComplexArray, signal: ComplexArray) {
  const [carriers, antennas, users] = channel.shape;
  const [length, width] = [signal.shape[2], widthOf(users)];
  expectShape('nope-ep', channel);
  expectShape('nope-ep', signal, [carriers, antennas, length]);
  const channelScale = normalizer(antennas * meanPower(kernels, channel));
  const signalScale = normalizer(meanPower(kernels, signal));
  const gram = kernels.blankComplex([carriers, users, users]);
  const matched = kernels.blankComplex([carriers, length, width]);
  const forced = kernels.blankComplex([carriers, length, width]);
  const outside = kernels.blankComplex(signal.shape);
  const noiseGains = kernels.blank(Float32Array, carriers * width);
  const ranks = kernels.blank(Float32Array, carriers);
  const overlaps = kernels.blank(Float32Array, carriers);
  reduceKernel(
    kernels,
    gram,
    matched,
    forced,
    outside,
    noiseGains,
    ranks,
    overlaps,
    channel,
    signal,
    channelScale,
    signalScale,
    carriers,
    antennas,
    users,
    length,
  );
  return {
    carriers,
    antennas,
    users,
    length,
    width,
    /** What turns x from these units into the frame's. */
    unit: channelScale / signalScale,
    signalScale,
    gram,
    matched,
    forced,
    outside,
    noiseGains,
    ranks,
    overlaps,
  };
}

export type Link = Readonly<ReturnType<typeof reduceLink>>;
