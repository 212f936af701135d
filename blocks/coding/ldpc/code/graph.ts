import { baseGraph1, baseGraph2 } from './base-graph-tables.js';
import { baseGraphs, liftingSets, type LdpcCode } from './code.js';

/** Check i of its row touches bit column·Z + (i + shift) mod Z. */
export interface Edge {
  readonly column: number;
  readonly shift: number;
}

export type Row = readonly Edge[];

/** Rows as a kernel takes them: each row's degree, then the column and the shift of each of its edges. */
export const packRows = (rows: readonly Row[]): Uint16Array =>
  Uint16Array.from(rows.flatMap((row) => [row.length, ...row.flatMap(({ column, shift }) => [column, shift])]));

export function unpackRows(graph: Uint16Array, count: number): Row[] {
  let next = 0;
  const edge = () => ({ column: graph[next++], shift: graph[next++] });
  return Array.from({ length: count }, () => Array.from({ length: graph[next++] }, edge));
}

/** The first rows, which share their parity columns. Each later row has one parity column to itself, its last. */
export const coreRows = 4;

/** The rows of the lifted graph, without the columns that hold only fillers. */
export function rowsOf({ baseGraph, lifting, messageBits }: LdpcCode): Row[] {
  const set = liftingSets.findIndex((sizes) => sizes.includes(lifting));
  const isUsed = ({ column }: Edge) => column * lifting < messageBits || column >= baseGraphs[baseGraph].messageColumns;
  const edgeOf = (entry: string) => {
    const [column, ...shifts] = entry.split(/[:,]/).map(Number);
    return { column, shift: (shifts[set] ?? 0) % lifting };
  };
  const table = baseGraph === 1 ? baseGraph1 : baseGraph2;
  return table.split('\n').map((line) => line.split(' ').map(edgeOf).filter(isUsed));
}

/** The same checks, combined so that each row gives its last column, unshifted, from columns that are known by then. */
export function solvedRows(rows: readonly Row[], { baseGraph, lifting }: LdpcCode): Row[] {
  const first = baseGraphs[baseGraph].messageColumns;
  const core = rows.slice(0, coreRows).flat();
  // In the sum of the core's rows all parity cancels, but for one of the first column's three edges.
  const left = core.filter(({ column }) => column === first).reduce((unpaired, { shift }) => unpaired ^ shift, 0);
  const sum = core
    .filter(({ column }) => column < first)
    .map(({ column, shift }) => ({ column, shift: (shift - left + lifting) % lifting }));
  return [[...sum, { column: first, shift: 0 }], ...rows.toSpliced(coreRows - 1, 1)];
}

/** A layered decoder converges sooner if it starts with the light rows, and those that wait for the fewest unsent bits. */
export function inDecodingOrder(rows: readonly Row[]): Row[] {
  const unsent = (row: Row) => row.filter(({ column }) => column < 2).length;
  return rows.toSorted((a, b) => unsent(a) - unsent(b) || a.length - b.length);
}
