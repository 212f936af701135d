import { complexArray, type ComplexArray, type Kernels, type Random } from '../../../src/api.js';
import { weighTaps } from '../shared/on-carriers.js';
import { sharesOf, type Fading, type Profile } from '../shared/profile.js';

/** The line of sight's Doppler shift, as a share of the largest. */
const directShift = 0.7;
const mostSinusoids = 256;

/** The deviation, in radians an antenna, of the plane waves whose mixture correlates as α^((d/(B − 1))²). */
const slopeDeviation = (correlation: number, antennas: number) =>
  Math.sqrt(-2 * Math.log(correlation)) / Math.max(antennas - 1, 1);

/** 1×B×waves: S with SSᴴ the antennas' correlation. That is a Gaussian's transform, on which the trapezoid rule is exact to rounding. */
export function correlationRoot(correlation: number, antennas: number): ComplexArray {
  const deviation = slopeDeviation(correlation, antennas);
  const step = (2 * Math.PI) / (deviation * antennas + 6);
  const reach = Math.ceil(6 / step);
  const root = complexArray([1, antennas, 2 * reach + 1]);
  for (let antenna = 0, i = 0; antenna < antennas; antenna++) {
    for (let wave = -reach; wave <= reach; wave++, i++) {
      const amplitude = Math.sqrt((step * Math.exp(-((wave * step) ** 2) / 2)) / Math.sqrt(2 * Math.PI));
      root.re[i] = amplitude * Math.cos(wave * step * deviation * antenna);
      root.im[i] = amplitude * Math.sin(wave * step * deviation * antenna);
    }
  }
  return root;
}

export interface TdlLink {
  readonly profile: Profile;
  readonly antennas: number;
  readonly users: number;
  readonly correlation: number;
  /** Missing where the antennas are independent. */
  readonly root?: ComplexArray;
  readonly dopplerHz: number;
  /** For how long the channel is needed. */
  readonly seconds: number;
}

/** Gaussian amplitudes on sinusoids at Chebyshev's nodes, the quadrature of J₀, plus a plane wave for the line of sight. */
export function drawTdl(link: TdlLink, kernels: Kernels, random: Random): Fading {
  const { profile, antennas, users, correlation, root, dopplerHz, seconds } = link;
  const { scattered, direct } = sharesOf(profile);
  const taps = scattered.length;
  const sinusoids = dopplerHz ? Math.min(Math.ceil(4 * dopplerHz * seconds) + 4, mostSinusoids) : 1;
  const shifts = Array.from({ length: sinusoids }, (_, m) => dopplerHz * Math.cos((Math.PI * (m + 0.5)) / sinusoids));

  const drawTap = (power: number) => {
    const drawn = kernels.gaussian([1, root?.shape[2] ?? antennas, users], power / (antennas * sinusoids), random);
    return root ? kernels.multiply(root, drawn) : drawn;
  };
  const amplitudes = complexArray([sinusoids, taps * antennas, users]);
  for (let i = 0; i < sinusoids * taps; i++) {
    const { re, im } = drawTap(scattered[i % taps]);
    amplitudes.re.set(re, i * antennas * users);
    amplitudes.im.set(im, i * antennas * users);
  }
  const drawSlope = () =>
    correlation ? slopeDeviation(correlation, antennas) * random.normal() : 2 * Math.PI * random.uniform();
  const waves = Array.from({ length: direct ? users : 0 }, () => [2 * Math.PI * random.uniform(), drawSlope()]);

  return (time) => {
    const phasors = kernels.blankComplex([1, 1, sinusoids]);
    shifts.forEach((shift, m) => {
      phasors.re[m] = Math.cos(2 * Math.PI * shift * time);
      phasors.im[m] = Math.sin(2 * Math.PI * shift * time);
    });
    const { re, im } = weighTaps(phasors, amplitudes, kernels);
    waves.forEach(([phase, slope], user) => {
      for (let antenna = 0; antenna < antennas; antenna++) {
        const angle = phase + slope * antenna + 2 * Math.PI * directShift * dopplerHz * time;
        re[antenna * users + user] += Math.sqrt(direct / antennas) * Math.cos(angle);
        im[antenna * users + user] += Math.sqrt(direct / antennas) * Math.sin(angle);
      }
    });
    return { shape: [taps, antennas, users], re, im };
  };
}
