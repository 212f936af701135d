// weigh.plain.ts explains the steps. Here each lane is one user.
import { posterior } from 'rxsdr/simd/alphabet';
import { one } from 'rxsdr/simd/elementary';
import { add, bytes, mul, splat, squared, sub, sum, zero } from 'rxsdr/simd/lanes';
import { get, set, skip, takeFloats, takeVector, Vector } from 'rxsdr/simd/vectors';
import {
  accumulate,
  FOUR,
  imaginary,
  meanIm,
  meanRe,
  placeOf,
  put,
  putGaussians,
  real,
  varianceAt,
} from './layout.simd';
import { width } from './problem.simd';
import {
  beliefs,
  heard,
  leaks,
  listedColumn,
  listedCount,
  moves,
  precisions,
  priors,
  readSymbols,
  symbols,
} from './streams.simd';
import { amplitude, blurs, clearSums, energySums, informations, overlapSums, surprises } from './symbol-fit.simd';

// The damping and its complement; the bound on a posterior's precision; and the two on a prior's.
const constants = memory.data<f32>([0.25, 0.75, 1e4, 100, 0.05, 0.5], 16);

/* inline */ function constant(index: usize): v128 {
  return v128.load32_splat(constants + 4 * index);
}

let means: Vector = 0;
let variances: usize = 0;

export function prepareWeighing(): void {
  means = takeVector(width);
  variances = takeFloats(width);
}

/* inline */ function addToSums(): void {
  for (let at: usize = 0; at < bytes(width); at += 16) {
    const x = real(symbols, at),
      y = imaginary(symbols, at),
      p = real(means, at),
      q = imaginary(means, at);
    const w = v128.load(precisions + at),
      variance = v128.load(variances + at);
    const miss = add(squared(sub(x, p), sub(y, q)), variance);
    accumulate(overlapSums + at, mul(w, add(mul(x, p), mul(y, q))));
    accumulate(energySums + at, mul(w, add(squared(p, q), variance)));
    accumulate(surprises + at, mul(w, sub(mul(w, miss), one())));
    accumulate(informations + at, mul(w, w));
  }
}

/* inline */ function movePriors(column: i32): void {
  const gain = splat(amplitude),
    believed = skip(beliefs, column * width);
  let moved = zero();
  for (let at: usize = 0, i = placeOf(column * width); at < bytes(width); at += 16, i += FOUR) {
    const x = real(symbols, at),
      y = imaginary(symbols, at),
      w = v128.load(precisions + at);
    const share = f32x4.div(constant(0), add(one(), mul(w, varianceAt(priors + i))));
    const sharpest = f32x4.div(one(), add(constant(2), mul(constant(3), w)));
    const variance = add(
      mul(share, varianceAt(priors + i)),
      mul(constant(1), f32x4.pmax(v128.load(variances + at), sharpest)),
    );
    const precision = f32x4.pmax(f32x4.pmax(sub(f32x4.div(one(), variance), w), mul(constant(4), w)), constant(5));
    const spread = f32x4.div(one(), precision),
      reach = add(one(), mul(w, spread));
    const shiftRe = add(mul(share, sub(meanRe(priors + i), x)), mul(constant(1), sub(real(means, at), x))),
      shiftIm = add(mul(share, sub(meanIm(priors + i), y)), mul(constant(1), sub(imaginary(means, at), y)));
    const p = add(x, mul(reach, shiftRe)),
      q = add(y, mul(reach, shiftIm));
    putGaussians(priors + i, p, q, spread);
    const beliefRe = add(mul(gain, p), meanRe(leaks + i)),
      beliefIm = add(mul(gain, q), meanIm(leaks + i));
    const distance = squared(sub(beliefRe, real(believed, at)), sub(beliefIm, imaginary(believed, at)));
    moved = add(moved, f32x4.div(distance, varianceAt(heard + i)));
    put(believed, at, beliefRe, beliefIm);
  }
  set(moves, column, get(moves, column) + sum(moved));
}

export function weigh(gathers: bool, updates: bool): void {
  clearSums();
  for (let n = 0; n < listedCount; n++) {
    readSymbols(listedColumn(n), blurs);
    posterior(means, variances, symbols, precisions, width);
    if (gathers) addToSums();
    if (updates) movePriors(listedColumn(n));
  }
}
