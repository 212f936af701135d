/** Twelve independent chains, half of additions and half of multiplications: 48 operations a turn, and no load. */
export function spin(turns: i32): void {
  const one = v128.load(0);
  let a0 = v128.load(16),
    a1 = v128.load(32),
    a2 = v128.load(48),
    a3 = v128.load(64),
    a4 = v128.load(80),
    a5 = v128.load(96);
  let m0 = v128.load(112),
    m1 = v128.load(128),
    m2 = v128.load(144),
    m3 = v128.load(160),
    m4 = v128.load(176),
    m5 = v128.load(192);
  for (let i = 0; i < turns; i++) {
    a0 = f32x4.add(a0, one);
    a1 = f32x4.add(a1, one);
    a2 = f32x4.add(a2, one);
    a3 = f32x4.add(a3, one);
    a4 = f32x4.add(a4, one);
    a5 = f32x4.add(a5, one);
    m0 = f32x4.mul(m0, one);
    m1 = f32x4.mul(m1, one);
    m2 = f32x4.mul(m2, one);
    m3 = f32x4.mul(m3, one);
    m4 = f32x4.mul(m4, one);
    m5 = f32x4.mul(m5, one);
  }
  v128.store(208, f32x4.add(f32x4.add(f32x4.add(a0, a1), f32x4.add(a2, a3)), f32x4.add(a4, a5)));
  v128.store(224, f32x4.add(f32x4.add(f32x4.add(m0, m1), f32x4.add(m2, m3)), f32x4.add(m4, m5)));
}
