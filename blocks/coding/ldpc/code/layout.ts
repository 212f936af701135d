// Which of a codeword's bits are sent, and so which of its checks matter: TS 38.212, section 5.4.2.
import { bitsOf } from '../../shared/sizes.js';
import { baseGraphs, type LdpcCode } from './code.js';
import { coreRows, inDecodingOrder, packRows, rowsOf, solvedRows } from './graph.js';
import { perCode } from './per-code.js';

/** One codeword as it is sent. */
export interface Layout {
  /** E, the bits that are sent, and the rows of their interleaver. */
  readonly sentBits: number;
  readonly width: number;
  /** The stretches of the codeword that are sent, in order: a start and a length for each. */
  readonly runs: Int32Array;
  /** How many of the base graph's rows and columns are in use. */
  readonly rows: number;
  readonly columns: number;
  /** Those rows, packed, for the decoder and for the encoder. */
  readonly checks: Uint16Array;
  readonly solved: Uint16Array;
}

/** Walks the circular buffer, which leaves out the first two columns and the fillers. */
function runsOf(
  { baseGraph, lifting, messageBits, rv }: LdpcCode,
  sentBits: number,
): [start: number, length: number][] {
  const { messageColumns, columns, rvStarts } = baseGraphs[baseGraph];
  const [first, parity, end] = [2 * lifting, messageColumns * lifting, columns * lifting];
  const runs: [number, number][] = [];
  for (let at = first + rvStarts[rv] * lifting, left = sentBits; left > 0;) {
    if (at === end) at = first;
    if (at >= messageBits && at < parity) at = parity;
    const length = Math.min(left, (at < parity ? messageBits : end) - at);
    runs.push([at, length]);
    at += length;
    left -= length;
  }
  return runs;
}

function layoutOf(code: LdpcCode, sentBits: number, width: number): Layout {
  const runs = runsOf(code, sentBits);
  const isSent = (column: number) =>
    runs.some(([start, length]) => start < (column + 1) * code.lifting && start + length > column * code.lifting);
  const rows = rowsOf(code).filter((row, i) => i < coreRows || isSent(row.at(-1)!.column));
  return {
    sentBits,
    width,
    runs: Int32Array.from(runs.flat()),
    rows: rows.length,
    columns: rows.at(-1)!.at(-1)!.column + 1,
    checks: packRows(inDecodingOrder(rows)),
    solved: packRows(solvedRows(rows, code)),
  };
}

/** One for each codeword. Where the symbols do not share out evenly, the last codewords get one more. */
export const layoutsOf = perCode((code): readonly Layout[] => {
  const { codedBits, codewords, layers, modulation } = code;
  const width = modulation ? bitsOf(modulation) : 1;
  const step = width * layers;
  const [fewest, longer] = [Math.floor(codedBits / step / codewords), (codedBits / step) % codewords];
  const short = layoutOf(code, fewest * step, width);
  const long = longer > 0 ? layoutOf(code, (fewest + 1) * step, width) : short;
  return Array.from({ length: codewords }, (_, i) => (i < codewords - longer ? short : long));
});
