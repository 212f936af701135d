const period = 127;

/** One period of x⁷ + x⁴ + 1, from a state whose highest bit is x⁷. The state is always the last seven bits. */
export function scramblerBits(state: number): Uint8Array {
  return Uint8Array.from({ length: period }, () => {
    const bit = ((state >> 6) ^ (state >> 3)) & 1;
    state = ((state << 1) | bit) & 127;
    return bit;
  });
}

const known: Uint8Array[] = [];

/** The same for 127 bytes, each with its first bit lowest. */
export function scramblerBytes(state: number): Uint8Array {
  if (known[state]) return known[state];
  const bits = scramblerBits(state);
  const bytes = new Uint8Array(period);
  for (let i = 0; i < 8 * period; i++) bytes[i >> 3] |= bits[i % period] << (i & 7);
  return (known[state] = bytes);
}
