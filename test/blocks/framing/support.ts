// An AX.25 transmitter, written from the specification with strings of bits.

const bitsOf = (bytes) => [...bytes].map((byte) => [...byte.toString(2).padStart(8, '0')].reverse().join('')).join('');

/** CRC-16/X-25, by long division with the highest power first. */
export function checksumOf(bits) {
  let register = 0xffff;
  for (const bit of bits) register = ((register << 1) & 0xffff) ^ (register >> 15 === Number(bit) ? 0 : 0x1021);
  return (register ^ 0xffff).toString(2).padStart(16, '0');
}

export const flags = (count) => '01111110'.repeat(count);

/** What stands between a frame's flags. `flip` is the place of a bit to spoil. */
export function frameBits(bytes, flip = -1) {
  const bits = [...(bitsOf(bytes) + checksumOf(bitsOf(bytes)))].map((bit, i) => (i === flip ? 1 - bit : bit));
  return bits.join('').replaceAll('11111', '111110');
}

/** ±1, after the scrambler and NRZI. */
export function levelsOf(bits, scrambler = true) {
  const line = Array(17).fill(0);
  for (const bit of bits) line.push(bit ^ (scrambler ? line.at(-12) ^ line.at(-17) : 0));
  let level = 1;
  return line.slice(17).map((bit) => (level *= bit ? 1 : -1));
}

export function payload(seed, length = 40) {
  return Uint8Array.from({ length }, () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 24);
}
