import { add, bytes, hoisted, mul, splat, squared, sub, sums, zero } from 'rxsdr/simd/lanes';

/** `size` is a multiple of four, and zeros fill the last group. It decides in the first quadrant. */
export function sumDecisions(out: usize, re: usize, im: usize, levels: i32, size: i32, count: i32): void {
  const width = <f32>sqrt(6.0 / max(3, levels * levels - 1));
  const gap = hoisted(splat(width)),
    perGap = hoisted(splat(1 / width)),
    outermost = hoisted(splat(<f32>((levels >> 1) - 1))),
    half = hoisted(splat(0.5)),
    one = hoisted(splat(1)),
    diagonal = hoisted(splat(Mathf.SQRT1_2)),
    edge = hoisted(splat(Mathf.SQRT2 - 1)),
    sign = hoisted(i32x4.splat(0x80000000));
  for (let start = 0; start < count; start += size, out += 32) {
    let along = zero(),
      across = zero(),
      decided = zero(),
      energy = zero();
    for (let i = bytes(start), end = i + bytes(size); i < end; i += 16) {
      const signedX = v128.load(re + i),
        signedY = v128.load(im + i);
      const x = v128.andnot(signedX, sign),
        y = v128.andnot(signedY, sign);
      let a = diagonal,
        b = diagonal;
      if (levels > 2) {
        a = mul(gap, add(f32x4.pmin(f32x4.floor(mul(x, perGap)), outermost), half));
        b = mul(gap, add(f32x4.pmin(f32x4.floor(mul(y, perGap)), outermost), half));
      } else if (levels === 1) {
        a = one;
        b = zero();
      } else if (levels === 0) {
        const flat = f32x4.lt(y, mul(edge, x)),
          steep = f32x4.lt(x, mul(edge, y));
        a = v128.andnot(v128.bitselect(one, diagonal, flat), steep);
        b = v128.andnot(v128.bitselect(one, diagonal, steep), flat);
      }
      const power = squared(x, y);
      along = add(along, add(mul(x, a), mul(y, b)));
      across = add(across, v128.xor(sub(mul(y, a), mul(x, b)), v128.and(v128.xor(signedX, signedY), sign)));
      decided = add(decided, v128.and(squared(a, b), f32x4.gt(power, zero())));
      energy = add(energy, power);
    }
    const totals = sums(along, across, decided, energy);
    v128.store(out, f64x2.promote_low_f32x4(totals));
    v128.store(out, f64x2.promote_low_f32x4(f32x4.shuffle(totals, totals, 2, 3, 2, 3)), 16);
  }
}
