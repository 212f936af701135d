import { unknownVariance, type ComplexArray, type Kernels } from '../../../src/api.js';
import { nearlySingular } from './common.js';
import { equalizeInDoublePrecision } from './double-precision.js';

/** Beyond this growth of rounding errors, float32 no longer gives three digits. */
const trustedInflation = 2000;

/** The unbiased output of W = (HᴴH + ridge·I)⁻¹Hᴴ. Its variance is right for a ridge of 0 or of N0/Ex. */
export function ridgeEqualize(
  frame: { channel: ComplexArray; signal: ComplexArray; signalPower: number; noisePower: number },
  ridge: number,
  { kernels, warn }: { kernels: Kernels; warn: (message: string) => void },
): { estimate: ComplexArray; variance: Float32Array } {
  const { channel: H, signal: y, noisePower } = frame;
  const [carriers, , users] = H.shape;
  const { solution, inverseDiagonal, bias, inflation } = kernels.solveRidge(H, y, ridge);

  const unbias = kernels.real(carriers * users);
  const variance = kernels.real(carriers * users, unknownVariance);
  for (let i = 0; i < bias.length; i++) {
    if (!(bias[i] > 1e-30)) continue;
    unbias[i] = 1 / bias[i];
    // Not through `bounded`, whose result V8 would box for each user.
    const spread = (noisePower * inverseDiagonal[i]) / bias[i];
    if (spread < variance[i]) variance[i] = spread > 0 ? spread : 0;
  }

  const output = { estimate: kernels.scaleRows(solution, unbias), variance };

  for (let carrier = 0; carrier < carriers; carrier++) {
    if (inflation[carrier] < trustedInflation) continue;
    warn(nearlySingular);
    equalizeInDoublePrecision(output, carrier, frame, ridge);
  }
  return output;
}
