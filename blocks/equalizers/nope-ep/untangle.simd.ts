// untangle.plain.ts explains the steps.
import { add, bytes, mul, splat, squared, sub } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { get, set, takeFloats } from 'rxsdr/simd/vectors';
import { accumulate, FOUR, imaginary, placeOf, real, varianceAt } from './layout.simd';
import { carriers, counts, gap, hasWideLeak, length, users, waveformCount, width } from './problem.simd';
import { separate } from './separate.simd';
import { prepareSearching, searchSequence } from './sequence-search.simd';
import { decide, decisions, heard, leaks, moves, readSymbols, symbols } from './streams.simd';
import { amplitude, blurs, leastBlur } from './symbol-fit.simd';

// Summed over time, for each user.
let misfits: usize = 0;
let noises: usize = 0;

export function prepareUntangling(): void {
  if (waveformCount === 0) return;
  misfits = takeFloats(width);
  noises = takeFloats(width);
  prepareSearching();
}

function measure(k: i32, blur: f32): void {
  const perPower = splat(1 / (amplitude * amplitude));
  fill(misfits, 0, width);
  fill(noises, 0, width);
  for (let column = k * length; column < (k + 1) * length; column++) {
    readSymbols(column, blurs);
    decide();
    for (let at: usize = 0, i = placeOf(column * width); at < bytes(width); at += 16, i += FOUR) {
      const x = sub(real(symbols, at), real(decisions, at)),
        y = sub(imaginary(symbols, at), imaginary(decisions, at));
      accumulate(misfits + at, add(squared(x, y), mul(varianceAt(leaks + i), perPower)));
      accumulate(noises + at, add(mul(varianceAt(heard + i), perPower), splat(blur)));
    }
  }
}

export function untangle(): void {
  if (waveformCount === 0) return;
  const blur = leastBlur();
  let restarted = false;
  const times = <f32>length;
  for (let k = 0; k < carriers; k++) {
    if (!hasWideLeak(k)) continue;
    const count = get(counts, k);
    measure(k, blur);
    for (let user = 0; user < users; user++) {
      const noise = get(noises, user);
      const isStuck = get(misfits, user) > noise * (1 + (2 * count) / times + 2 / sqrt(times));
      if (!(isStuck && noise / times < gap / 6 && searchSequence(k, user, blur, (0.1 * noise) / times))) continue;
      for (let column = k * length; column < (k + 1) * length; column++) set(moves, column, Infinity);
      set(blurs, user, blur);
      restarted = true;
    }
  }
  if (restarted) separate(leaks, heard);
}
