/**
 * The uniform quantizers of least squared error for a Gaussian of variance 1, from 1 bit up: half the range
 * (2^(bits−1) steps), and that error.
 */
export const gaussianQuantizers: readonly (readonly [fullScale: number, distortion: number])[] = [
  [1.59577, 0.36338],
  [1.99137, 0.11885],
  [2.34408, 0.03744],
  [2.6816, 0.011543],
  [3.01022, 0.0034952],
  [3.33002, 0.00104],
  [3.63953, 0.00030433],
  [3.93759, 8.7686e-5],
  [4.22373, 2.4919e-5],
  [4.49816, 6.997e-6],
  [4.76144, 1.9444e-6],
  [5.01435, 5.3554e-7],
  [5.25771, 1.4637e-7],
  [5.49234, 3.9739e-8],
  [5.71899, 1.0727e-8],
  [5.93833, 2.8809e-9],
];
