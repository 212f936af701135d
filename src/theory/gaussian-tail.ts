const rootTwoPi = Math.sqrt(2 * Math.PI);

/** Q(x) = P(N(0, 1) > x) for x ≥ 0, to about 13 significant digits until it underflows near x = 38. */
export function gaussianTail(x: number): number {
  if (x > 40) return 0;
  const density = Math.exp((-x * x) / 2) / rootTwoPi;
  if (x < 2.5) {
    let sum = 0;
    for (let term = x, odd = 3; term > 1e-17 * sum; term *= (x * x) / odd, odd += 2) sum += term;
    return 0.5 - density * sum;
  }
  // Laplace's continued fraction has no subtraction, so the far tail keeps its digits.
  let fraction = x;
  for (let depth = 80; depth > 0; depth--) fraction = x + depth / fraction;
  return density / fraction;
}

/** Owen's T(h, a) = 1/(2π) ∫₀ᵃ exp(−h²(1 + t²)/2)/(1 + t²) dt, by Simpson's rule over the part that matters. */
export function owensT(h: number, a: number): number {
  if (h > 40) return 0;
  const intervals = 256;
  const step = Math.min(a, 9 / h) / intervals;
  let sum = 0;
  for (let i = 0; i <= intervals; i++) {
    const stretch = 1 + (i * step) ** 2;
    const weight = i === 0 || i === intervals ? 1 : i % 2 ? 4 : 2;
    sum += (weight * Math.exp((-h * h * stretch) / 2)) / stretch;
  }
  return (sum * step) / (6 * Math.PI);
}
