import { drawByPlace, type ComplexArray, type Dimensions, type Kernels, type Random } from '../../src/api.js';

/** Circular Gaussian samples of power 1, which on a stream do not depend on the cuts. */
export function unitNoise(
  frame: { readonly streamStart?: number },
  shape: Dimensions,
  context: { readonly kernels: Kernels; readonly random: Random },
): ComplexArray {
  const [re, im] = drawByPlace(frame, shape, context, (part) => {
    const noise = context.kernels.gaussian(part, 1, context.random);
    return [noise.re, noise.im];
  });
  return { shape, re, im };
}
