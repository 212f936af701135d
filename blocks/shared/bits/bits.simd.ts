// oxlint-disable no-loss-of-precision -- these literals are 64-bit integers
export function unpack(bits: usize, words: usize, count: i32): void {
  const places = i64x2.splat(0x8040201008040201);
  for (let i = 0; i < count; i += 16) {
    const pair = v128.load16_splat(words + (i >> 3));
    const spread = i8x16.shuffle(pair, pair, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
    v128.store(bits + i, i8x16.min_u(v128.and(spread, places), i8x16.splat(1)));
  }
}

export function largest(values: usize, count: i32): i32 {
  let lanes = i8x16.splat(0);
  let i = 0;
  for (; i + 16 <= count; i += 16) lanes = i8x16.max_u(lanes, v128.load(values + i));
  let most = 0;
  while (v128.any_true(i8x16.gt_u(lanes, i8x16.splat(<i8>most)))) most++;
  for (; i < count; i++) most = max<i32>(most, load<u8>(values + i));
  return most;
}

export function countDifferences(counts: usize, a: usize, b: usize, rows: i32, length: i32): void {
  for (let row = 0; row < rows; row++, a += length, b += length) {
    let count = 0;
    for (let i = 0; i < length; i += 16) {
      const differing = i8x16.bitmask(i8x16.ne(v128.load(a + i), v128.load(b + i)));
      count += popcnt(differing & ((1 << min(length - i, 16)) - 1));
    }
    store<i32>(counts + 4 * row, count);
  }
}
