// amplitude.plain.ts explains the steps.
import { one } from 'rxsdr/simd/elementary';
import { add, bytes, firstLanes, mul, splat, squared, sub, sum, zero } from 'rxsdr/simd/lanes';
import { imaginary, real } from './layout.simd';
import { columns, gap, isSquare, levelCount, users } from './problem.simd';
import { precisions, readSymbols, symbols } from './streams.simd';
import { blurs } from './symbol-fit.simd';

/* inline */ function precisionsAt(user: i32): v128 {
  return v128.and(v128.load(precisions + bytes(user)), firstLanes(users - user));
}

let squaredClarity: f32 = 0;
let summedClarity: f32 = 0;

export function scaleByEnergy(): f32 {
  let power = zero(),
    squares = zero(),
    weights = zero();
  for (let column = 0; column < columns; column++) {
    readSymbols(column, blurs);
    for (let user = 0; user < users; user += 4) {
      const w = precisionsAt(user),
        rest = f32x4.div(one(), add(one(), w)),
        clarity = mul(w, rest);
      const energy = squared(real(symbols, bytes(user)), imaginary(symbols, bytes(user)));
      power = add(power, mul(clarity, sub(mul(clarity, energy), rest)));
      squares = add(squares, mul(clarity, clarity));
      weights = add(weights, clarity);
    }
  }
  squaredClarity = sum(squares);
  summedClarity = sum(weights);
  return sqrt(max<f32>(sum(power) / squaredClarity, 0));
}

/* inline */ export function isAmbiguous(): bool {
  return isSquare && levelCount > 2 && <f32>columns * <f32>users * gap < 16;
}

export function scaleByDecisions(): f32 {
  scaleByEnergy();
  const outermost = <f32>levelCount / 2 - 0.5,
    distance = sqrt(gap);
  const deviation: f32 = (0.33 * sqrt(squaredClarity)) / summedClarity;
  const step: f32 = 0.3 / outermost,
    span = min<f32>(3 * deviation, 0.9);
  let best: f32 = 1,
    leastCost: f32 = Infinity;
  for (let trial = -ceil(span / step); trial * step < span + step; trial++) {
    const unit = distance * Mathf.exp(trial * step),
      perUnit = splat(1 / unit);
    // Sums about the trial's own points, since those about 0 would cancel in float32.
    let overlap = zero(),
      energy = zero(),
      missed = zero();
    for (let column = 0; column < columns; column++) {
      readSymbols(column, blurs);
      for (let part = 0; part < 2; part++) {
        for (let user = 0; user < users; user += 4) {
          const w = precisionsAt(user),
            value = f32x4.abs(part ? imaginary(symbols, bytes(user)) : real(symbols, bytes(user)));
          const level = f32x4.pmin(add(f32x4.floor(mul(value, perUnit)), splat(0.5)), splat(outermost));
          const miss = sub(value, mul(level, splat(unit)));
          overlap = add(overlap, mul(w, mul(miss, level)));
          energy = add(energy, mul(w, mul(level, level)));
          missed = add(missed, mul(w, mul(miss, miss)));
        }
      }
    }
    const correction = sum(overlap) / sum(energy),
      scale = (unit + correction) / distance,
      deviations = Mathf.log(scale) / deviation;
    const cost: f32 = sum(missed) - correction * sum(overlap) + 0.25 * deviations * deviations;
    if (!(cost < leastCost)) continue;
    best = scale;
    leastCost = cost;
  }
  return best;
}
