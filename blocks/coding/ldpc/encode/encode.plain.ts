import { unpackRows } from '../code/graph.js';

/** Fills in a codeword's parity: each row's last column is the sum of its others. */
export function addParity(
  word: Uint8Array,
  solved: Uint16Array,
  rows: number,
  _columns: number,
  lifting: number,
): void {
  for (const row of unpackRows(solved, rows)) {
    const known = row.slice(0, -1);
    for (let i = 0; i < lifting; i++) {
      let sum = 0;
      for (const { column, shift } of known) sum ^= word[column * lifting + ((i + shift) % lifting)];
      word[row.at(-1)!.column * lifting + i] = sum;
    }
  }
}
