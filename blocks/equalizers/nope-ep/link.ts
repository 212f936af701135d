import { expectShape, type ComplexArray, type Kernels } from '../../../src/api.js';
import { reduceKernel } from './kernel.js';
import { widthOf } from './layout.js';

/** A frame in the units and the parts that `reduce` gives it. */
export function reduceLink(kernels: Kernels, channel: ComplexArray, signal: ComplexArray) {
  const [carriers, antennas, users] = channel.shape;
  const [length, width] = [signal.shape[2], widthOf(users)];
  expectShape('nope-ep', channel);
  expectShape('nope-ep', signal, [carriers, antennas, length]);
  const gram = kernels.blankComplex([carriers, users, users]);
  const matched = kernels.blankComplex([carriers, length, width]);
  const forced = kernels.blankComplex([carriers, length, width]);
  const outside = kernels.blankComplex(signal.shape);
  const noiseGains = kernels.blank(Float32Array, carriers * width);
  const ranks = kernels.blank(Float32Array, carriers);
  const overlaps = kernels.blank(Float32Array, carriers);
  const scales = kernels.blank(Float32Array, 2);
  reduceKernel(
    kernels,
    gram,
    matched,
    forced,
    outside,
    noiseGains,
    ranks,
    overlaps,
    scales,
    channel,
    signal,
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
    unit: scales[0] / scales[1],
    signalScale: scales[1],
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
