import { matrix, type ComplexArray, type Matrix } from '../../../src/api.js';
import { indices, total } from '../shared/vectors.plain.js';
import type { Link } from './link.js';
import { outstandingWaveforms, type Context, type Waveform } from './waveforms.js';

/** R interferers on each carrier; where there are fewer, the other waveforms are 0. */
export interface Interferers {
  /** K×T×R, orthonormal. */
  readonly waveforms: ComplexArray;
  /** For `separate`. */
  readonly couplingPowers: Float32Array;
  readonly jitters: Float32Array;
  /** How many each carrier has. */
  readonly counts: readonly number[];
  /** K×T: the share of each column that lies along them. */
  readonly shares: Float32Array;
  /** The link's `outside` without them. */
  readonly outside: ComplexArray;
  /** The energy of y along the waveforms, and that in the users' subspace without them. */
  readonly energy: number;
  readonly insideEnergy: number;
}

/** For rows of zero-forced symbols x and of Gx, the energies ‖Hx‖². */
const received = (forced: Matrix, matched: Matrix) => forced.conjugate().timesEach(matched).real().sum('columns');

/**
 * An error in H lets the users' own waveforms out too, and nulling those would cancel the users. They are far stronger
 * inside the users' subspace than an interferer is, unless that stands near a user: then it must exceed any user.
 * Gives K×R energies for each spatial dimension, which are 0 for what is no interferer.
 */
function vet(context: Context, link: Link, candidates: readonly Waveform[], counts: Int32Array, V: Matrix): number[] {
  const { carriers, antennas, length, ranks } = link;
  const [forced, matched] = [matrix(context, link.forced), matrix(context, link.matched)];
  const couplings = V.H.times(forced);
  const insides = received(couplings, V.H.times(matched)).toReal();
  const allInside = received(forced, matched).sum().toReal();
  const [streamEnergies, allStreams] = [couplings.squaredNorm('columns').toReal(), forced.squaredNorm().toReal()];
  const channelEnergies = matrix(context, link.gram).diagonal().sum().toReal();
  return indices(carriers).flatMap((k) => {
    const [rank, spare, first] = [ranks[k], antennas - ranks[k], k * candidates.length];
    const usual =
      Math.max(allInside[k] - total([...insides.subarray(first, first + counts[k])]), 0) / (length - counts[k]);
    let streamsLeft = allStreams[k];
    return candidates.map(({ energies }, r) => {
      if (r >= counts[k]) return 0;
      const inside = insides[first + r];
      const symbolPower =
        Math.max(streamsLeft - streamEnergies[first + r], 1e-6 * allStreams[k]) / ((length - r - 1) * (rank - 1));
      const exceedsUsers =
        rank > 1.5 && inside > 2 * (Math.sqrt(length) + Math.sqrt(rank)) ** 2 * symbolPower * channelEnergies[k];
      const mostlyOutside = inside < (2 * energies[k] * antennas) / spare + 2 * usual;
      if (!exceedsUsers && !mostlyOutside) return 0;
      streamsLeft -= streamEnergies[first + r];
      return Math.max(energies[k] / spare, exceedsUsers ? inside / rank : 0);
    });
  });
}

export function findInterferers(context: Context, link: Link): Interferers | undefined {
  const { carriers, length, width, noiseGains } = link;
  if (length < 2) return undefined;
  const { waveforms: candidates, counts } = outstandingWaveforms(context, link);
  const count = candidates.length;
  if (count === 0) return undefined;
  const all = candidates.map(({ vector }) => vector.conjugate()).reduce((left, right) => left.beside(right));
  const strengths = vet(context, link, candidates, counts, all);
  if (!strengths.some(Boolean)) return undefined;

  const V = all.timesEach(matrix(context, strengths.map(Math.sign), [carriers, 1, count]));
  const [forced, matched, outside] = [link.forced, link.matched, link.outside].map((array) => matrix(context, array));
  const [couplings, matchedAlong, directions] = [V.H.times(forced), V.H.times(matched), outside.times(V.conjugate())];
  const couplingEnergies = couplings.timesEach(couplings.conjugate()).real().toReal();
  const couplingPowers = context.kernels.real(carriers * count * width, 1e-20);
  const jitters = context.kernels.real(carriers * width);
  strengths.forEach((strength, i) => {
    if (strength === 0) return;
    const k = Math.floor(i / count);
    // The waveform was measured through noise, and its error reaches a user as the interferer does.
    const waveformError = candidates[counts[k] - 1].floors[k] / candidates[i % count].energies[k];
    for (let user = 0; user < width; user++) {
      const power = Math.min(Math.max(strength * noiseGains[k * width + user], 1e-20), 1e20);
      couplingPowers[i * width + user] = power;
      jitters[k * width + user] += waveformError * Math.min(couplingEnergies[i * width + user], 10 * power);
    }
  });
  const overAll = (values: Matrix) => values.sum().sum('carriers').toReal()[0];
  return {
    waveforms: V.toComplex(),
    couplingPowers,
    jitters,
    counts: indices(carriers).map((k) => strengths.slice(k * count, (k + 1) * count).filter(Boolean).length),
    shares: V.squaredNorm('columns').toReal(),
    outside: outside.minus(directions.times(V.conjugate().H)).toComplex(),
    energy: overAll(received(couplings, matchedAlong)) + overAll(directions.squaredNorm()),
    insideEnergy: overAll(received(forced.minus(V.times(couplings)), matched.minus(V.times(matchedAlong)))),
  };
}
