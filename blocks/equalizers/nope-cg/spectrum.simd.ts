// spectrum.plain.ts explains the model.
import { add, bytes, firstLanes, mul, splat, sum, zero } from 'rxsdr/simd/lanes';
import { antennas, gains, users } from './carrier.simd';

/* inline */ export function biasLanes(at: usize, theta: f32): v128 {
  const gain = v128.load(gains + at);
  return f32x4.div(gain, add(gain, splat(theta)));
}

export function freedomAt(theta: f32): f32 {
  let total = zero();
  for (let at: usize = 0; at < bytes(users); at += 16) total = add(total, biasLanes(at, theta));
  return sum(total);
}

export function settle(theta: f32, ridge: f32, spread: f32, passes: i32): f32 {
  for (let pass = 0; pass < passes; pass++) {
    const interference = (theta * freedomAt(theta)) / <f32>antennas;
    theta = Mathf.sqrt(ridge * ridge + interference * (2 * spread * ridge + interference));
  }
  return theta;
}

function spreadAt(theta: f32, ridge: f32, interference: f32): f32 {
  const spread = (theta * theta - ridge * ridge - interference * interference) / (2 * ridge * interference);
  return spread > 1 ? min<f32>(spread, 1000) : 1;
}

export function fitSpread(theta: f32, ridge: f32, weights: usize, measured: f32): f32 {
  for (let pass = 0; pass < 5; pass++) {
    let freedom = zero(),
      squares = zero(),
      weighted = zero();
    for (let user = 0; user < users; user += 4) {
      const at = bytes(user);
      const bias = biasLanes(at, theta);
      const rest = f32x4.div(v128.load(weights + at), add(v128.load(gains + at), splat(theta)));
      freedom = add(freedom, bias);
      squares = add(squares, mul(bias, bias));
      weighted = add(weighted, v128.and(rest, firstLanes(users - user)));
    }
    const interference = (theta * sum(freedom)) / <f32>antennas;
    const spread = spreadAt(theta, ridge, interference);
    const slack = max<f32>(theta - ((spread * ridge + interference) * sum(squares)) / <f32>antennas, 1e-3 * theta);
    const predicted = (sum(weighted) * (ridge + spread * interference)) / slack;
    theta *= measured > 0.25 * predicted ? min<f32>(measured / predicted, 4) : 0.25;
  }
  return spreadAt(theta, ridge, (theta * freedomAt(theta)) / <f32>antennas);
}
