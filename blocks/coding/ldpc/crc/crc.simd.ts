import { octetAt } from '../../../shared/bits/octet.simd';

const table = memory.data(1024, 16);

/** The register lies at the top of the word. */
/* inline */ function shifted(register: u32, taps: u32): u32 {
  return (register << 1) ^ (taps & (<u32>((<i32>register) >> 31)));
}

export function remainder(bits: usize, count: i32, polynomial: u32, length: i32): u32 {
  const taps = polynomial << (32 - length);
  // A remainder is linear, so each bit of an octet doubles the table.
  store<u32>(table, 0);
  for (let filled: usize = 4, entry = taps; filled < 1024; filled *= 2, entry = shifted(entry, taps)) {
    for (let i: usize = 0; i < filled; i += 4) store<u32>(table + filled + i, entry ^ load<u32>(table + i));
  }
  let register: u32 = 0;
  let i = 0;
  for (; i + 8 <= count; i += 8)
    register = (register << 8) ^ load<u32>(table + 4 * ((register >> 24) ^ octetAt(bits + i)));
  for (; i < count; i++) register = shifted(register ^ ((<u32>load<u8>(bits + i)) << 31), taps);
  return register >> (32 - length);
}
