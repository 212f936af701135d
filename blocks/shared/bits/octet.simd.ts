// oxlint-disable no-loss-of-precision -- these literals are 64-bit integers

/** Eight bytes as the bits of one, the first highest: the product adds each byte's bit into the top byte. */
/* inline */ export function octetAt(bits: usize): u32 {
  return <u32>(((load<u64>(bits) & 0x0101010101010101) * 0x8040201008040201) >> 56);
}
