import { constellationOf, defineBlock, modulations, param, type ComplexArray, type Kernels } from '../../src/api.js';
import { ridgeEqualize } from '../equalizers/shared/ridge.js';

/** Rounds of deciding and measuring again; a third changes next to nothing. */
const refinements = 2;

/** Each sample turned back by the angle of `phases`, which is 1×rows×T, or 1×1×T for all rows alike. */
function turnedBack(array: ComplexArray, phases: ComplexArray, kernels: Kernels): ComplexArray {
  const turned = kernels.complex(array.shape);
  const period = phases.re.length;
  for (let at = 0; at < period; at++) {
    const size = Math.sqrt(phases.re[at] ** 2 + phases.im[at] ** 2);
    const cos = size > 0 ? phases.re[at] / size : 1;
    const sin = size > 0 ? phases.im[at] / size : 0;
    for (let i = at; i < array.re.length; i += period) {
      turned.re[i] = array.re[i] * cos + array.im[i] * sin;
      turned.im[i] = array.im[i] * cos - array.re[i] * sin;
    }
  }
  return turned;
}

/** `evidence` plus Σₖ x̂·x*·weight: 1×U×T, with the angle of each user's phase at each time. */
function withDecisions(
  evidence: ComplexArray,
  weighted: ComplexArray,
  decided: ComplexArray,
  kernels: Kernels,
): ComplexArray {
  const sum = kernels.complex(evidence.shape);
  const period = sum.re.length;
  for (let first = 0; first < weighted.re.length; first += period) {
    for (let at = 0, i = first; at < period; at++, i++) {
      sum.re[at] += weighted.re[i] * decided.re[i] + weighted.im[i] * decided.im[i];
      sum.im[at] += weighted.im[i] * decided.re[i] - weighted.re[i] * decided.im[i];
    }
  }
  return kernels.add(sum, evidence);
}

/** The pilot subcarriers as so many more antennas. */
const stacked = ({ shape: [carriers, rows, columns], re, im }: ComplexArray): ComplexArray => ({
  shape: [1, carriers * rows, columns],
  re,
  im,
});

export const ofdmPhaseTracker = defineBlock({
  type: 'ofdm-phase-tracker',
  category: 'ofdm',
  summary: "Removes each user's common phase from every OFDM symbol.",
  doc: `y = HΦx + n, where the diagonal Φ holds the users' phases in one symbol, and the pilots give Φ by least squares.
The block turns y back by the users' mean phase, and then adds H(Φ⁻¹ − I)x̂ for what is left of Φ, with the unbiased
L-MMSE x̂. So it stands before the equalizers and serves them all. K×B×T in and out. It does not follow a sampling clock's
drift.`,
  params: {
    modulation: param.choice(modulations, {
      optional: true,
      description: 'If given, decisions on the data subcarriers refine what the pilots say.',
    }),
  },
  needs: ['signal', 'channel', 'pilots', 'pilotChannel', 'ofdm', 'signalPower', 'noisePower'],
  before: ['estimate'],
  gives: ['signal'],
  drops: ['pilots', 'pilotChannel'],
  bypass: true,
  process({ signal, channel, pilots, pilotChannel, ofdm, signalPower, noisePower }, { params, kernels }) {
    const [, antennas, users] = channel.shape;
    // A poor channel is for the equalizer to report.
    const quiet = { kernels, warn: () => {} };
    const solve = (H: ComplexArray, y: ComplexArray, power: number) => {
      const { estimate, variance } = ridgeEqualize(
        { channel: H, signal: y, signalPower: power, noisePower },
        noisePower / power,
        quiet,
      );
      return {
        estimate,
        weighted: kernels.scaleRows(
          estimate,
          variance.map((value) => 1 / Math.max(value, 1e-12 * power)),
        ),
      };
    };
    const sent = Float32Array.from(
      ofdm.pilots.flatMap((value) => Array(antennas).fill(value * Math.sqrt(signalPower))),
    );
    const fromPilots = solve(stacked(kernels.scaleRows(pilotChannel, sent)), stacked(pilots), 1).weighted;
    const { estimate, weighted } = solve(channel, signal, signalPower);

    let phases = fromPilots;
    for (let round = 0; params.modulation && round < refinements; round++) {
      const decided = kernels.decide(
        turnedBack(estimate, phases, kernels),
        constellationOf(params.modulation, signalPower),
      );
      phases = withDecisions(fromPilots, weighted, decided.values, kernels);
    }

    const ones = kernels.complex([1, 1, users]);
    ones.re.fill(1);
    const mean = kernels.multiply(ones, phases);
    const rest = kernels.add(turnedBack(estimate, phases, kernels), turnedBack(estimate, mean, kernels), -1);
    return { signal: kernels.add(turnedBack(signal, mean, kernels), kernels.multiply(channel, rest)) };
  },
});
