/** Each word's lowest bit first. */
export function unpack(bits: Uint8Array, words: Uint32Array, count: number): void {
  for (let i = 0; i < count; i++) bits[i] = (words[i >> 5] >>> (i & 31)) & 1;
}

export function largest(values: Uint8Array, count: number): number {
  let most = 0;
  for (let i = 0; i < count; i++) most = Math.max(most, values[i]);
  return most;
}

export function countDifferences(counts: Int32Array, a: Uint8Array, b: Uint8Array, rows: number, length: number): void {
  for (let row = 0; row < rows; row++) {
    counts[row] = 0;
    for (let i = row * length; i < (row + 1) * length; i++) if (a[i] !== b[i]) counts[row]++;
  }
}
