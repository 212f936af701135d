import { add, bytes, firstLanes, mul, splat, storeLanes, sub, sum, zero } from 'rxsdr/simd/lanes';
import { energyOf, get, im, re, set, skip, takeFloats, Vector, vectorAt } from 'rxsdr/simd/vectors';
import { indexOfLeast } from './tree.simd';

function removeDirection(row: Vector, pivot: Vector, energy: f32, size: i32): void {
  let a = zero(),
    b = zero();
  for (let i = 0; i < size; i += 4) {
    const x = v128.load(re(row) + bytes(i)),
      y = v128.load(im(row) + bytes(i)),
      p = v128.load(re(pivot) + bytes(i)),
      q = v128.load(im(pivot) + bytes(i));
    a = add(a, v128.and(add(mul(x, p), mul(y, q)), firstLanes(size - i)));
    b = add(b, v128.and(sub(mul(y, p), mul(x, q)), firstLanes(size - i)));
  }
  a = splat(sum(a) / energy);
  b = splat(sum(b) / energy);
  for (let i = 0; i < size; i += 4) {
    const p = v128.load(re(pivot) + bytes(i)),
      q = v128.load(im(pivot) + bytes(i));
    storeLanes(re(row) + bytes(i), sub(v128.load(re(row) + bytes(i)), sub(mul(a, p), mul(b, q))), size - i);
    storeLanes(im(row) + bytes(i), sub(v128.load(im(row) + bytes(i)), add(mul(a, q), mul(b, p))), size - i);
  }
}

export function sortUsers(order: usize, factorRe: usize, factorIm: usize, carriers: i32, users: i32): void {
  const errors = takeFloats(users);
  for (let k = 0; k < carriers; k++) {
    const rows = skip(vectorAt(factorRe, factorIm), k * users * users);
    for (let u = 0; u < users; u++) set(errors, u, energyOf(skip(rows, u * users), users));
    for (let left = users - 1; left >= 0; left--) {
      const user = indexOfLeast(errors, users),
        energy = get(errors, user);
      set(order, k * users + left, <f32>user);
      set(errors, user, Infinity);
      for (let u = 0; u < users; u++) {
        if (get(errors, u) === Infinity) continue;
        removeDirection(skip(rows, u * users), skip(rows, user * users), energy > 0 ? energy : 1, users);
        set(errors, u, energyOf(skip(rows, u * users), users));
      }
    }
  }
}
