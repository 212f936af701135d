// Someone else's curves, from a table. Where two readings fit, it asks.
import { InputError, quote, suggest } from '../base/errors.js';
import { numberIn, type Row, type Sheet } from '../formats/csv/sheet.js';
import type { ChartPoint } from '../report/plots/spec.js';
import { bare, levelNamed, type FigureCurve, type Quantities } from './figure-curve.js';

export interface SheetRequest extends Partial<Quantities> {
  /** The names of the x column and of one or more y columns. */
  readonly columns?: readonly string[];
  /** For each metric that rxsdr knows, its label. */
  readonly metrics: ReadonlyMap<string, string>;
}

const nameThem = 'name them with --columns X,Y';
const isBlank = (cell = '') => /^(|-|–|nan|n\/a|na|#n\/a)$/i.test(cell);

class Table {
  readonly names: readonly string[];
  /** The columns that hold numbers, and those that hold words. */
  readonly numeric: number[];
  readonly words: number[];

  constructor(
    readonly sheet: Sheet,
    readonly file?: string,
  ) {
    const width = sheet.rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    const all = Array.from({ length: width }, (_, column) => column);
    this.names = all.map((column) => sheet.header?.[column] || `${column + 1}`);
    const count = (column: number, holds: (cell?: string) => boolean) =>
      sheet.rows.filter(({ cells }) => holds(cells[column])).length;
    const numbersIn = (column: number) => count(column, (cell) => numberIn(cell) !== undefined);
    this.words = all.filter((column) => 2 * numbersIn(column) < count(column, (cell) => !isBlank(cell)));
    this.numeric = all.filter((column) => numbersIn(column) > 0 && !this.words.includes(column));
  }

  find(holds: (name: string) => boolean): number | undefined {
    return this.numeric.find((column) => holds(this.names[column]));
  }

  named(name: string): number {
    const column = this.find((known) => bare(known) === bare(name));
    if (column === undefined)
      throw this.refuse(`there is no column of numbers named \`${name}\`; ${suggest(name, this.names)}`);
    return column;
  }

  numberAt({ cells, line }: Row, column?: number): number | undefined {
    const cell = column === undefined ? '' : cells[column];
    const value = numberIn(cell);
    if (value !== undefined || isBlank(cell)) return value;
    throw this.refuse(`${quote(cell)} in the column ${this.names[column!]} is not a number`, line);
  }

  refuse(reason: string, line?: number): InputError {
    return new InputError(reason, { file: this.file, line });
  }
}

function xColumn(table: Table, { x }: SheetRequest): number {
  const level = levelNamed(x ?? '');
  const isIt = (name: string) =>
    bare(name.replace(/^.*\./, '')) === bare(x ?? '') || (level !== undefined && levelNamed(name) === level);
  const column =
    (x === undefined ? table.find((name) => levelNamed(name) !== undefined) : table.find(isIt)) ??
    table.find((name) => /ebn0|snr/.test(bare(name)));
  const other = column !== undefined && levelNamed(table.names[column]);
  if (x && other && other !== level) {
    throw table.refuse(
      `its column ${table.names[column]} is not the figure's ${x}; draw the runs against that with --x ${other}`,
    );
  }
  return column ?? table.numeric[0];
}

function yColumns(table: Table, x: number, { metric, metrics }: SheetRequest): number[] {
  const metricOf = (name: string) => [...metrics].find((known) => known.map(bare).includes(bare(name)))?.[0];
  const own = table.find((name) =>
    metric ? bare(name) === bare(metric) || metricOf(name) === metric : metricOf(name) !== undefined,
  );
  if (own !== undefined) return [own];
  const others = table.numeric.filter((column) => column !== x);
  const foreign = others.map((column) => table.names[column]).find(metricOf);
  if (foreign)
    throw table.refuse(`it has ${foreign}, but the figure shows ${metric}; choose with --metric, or ${nameThem}`);
  if (others.length === 0) throw table.refuse('a curve needs two columns of numbers');
  return others;
}

export function sheetCurves(sheet: Sheet, request: SheetRequest, source: { name: string; file?: string }) {
  const table = new Table(sheet, source.file);
  const stated = request.columns?.map((name) => table.named(name));
  const x = stated?.[0] ?? xColumn(table, request);
  const ys = stated?.slice(1) ?? yColumns(table, x, request);

  // Columns of words tell curves apart, as few of them as it takes.
  const groupsBy = (columns: readonly number[]) => {
    const groups = new Map<string, Row[]>();
    for (const row of sheet.rows.filter((one) => table.numberAt(one, x) !== undefined)) {
      const name = columns.map((column) => row.cells[column] ?? '').join(', ');
      (groups.get(name) ?? groups.set(name, []).get(name)!).push(row);
    }
    return [...groups];
  };
  const repeatIn = (rows: Row[]) =>
    rows.find((row, i) => rows.slice(0, i).some((other) => table.numberAt(other, x) === table.numberAt(row, x)));
  const choices = [[], ...table.words.map((column) => [column]), table.words].map(groupsBy);
  const groups = choices.find((choice) => choice.every(([, rows]) => !repeatIn(rows)));
  if (!groups) {
    const { line } = choices.at(-1)!.flatMap(([, rows]) => repeatIn(rows) ?? [])[0];
    throw table.refuse(
      `its ${table.names[x]} repeats; tell the curves apart in a column of words, or ${nameThem}`,
      line,
    );
  }

  const curves = ys.flatMap((y) => {
    const ends = ['Low', 'High'].map((end) => table.find((name) => bare(name) === bare(table.names[y] + end)));
    const pointOf = (row: Row): ChartPoint => {
      const [low, high] = ends.map((column) => table.numberAt(row, column));
      const interval = low === undefined || high === undefined ? undefined : ([low, high] as const);
      return { x: table.numberAt(row, x)!, y: table.numberAt(row, y), interval };
    };
    const nameOf = (group: string) =>
      [group, ys.length > 1 && table.names[y]].filter(Boolean).join(', ') || source.name;
    return groups.map(([group, rows]): FigureCurve => ({ name: nameOf(group), points: rows.map(pointOf) }));
  });
  const yName = ys.length === 1 && sheet.header ? table.names[ys[0]] : (request.metric ?? '');
  const metric = [...request.metrics.keys()].find((known) => bare(known) === bare(yName)) ?? yName;
  const yLog = curves.every(({ points }) => points.every(({ y }) => (y ?? 0) >= 0 && (y ?? 0) <= 1));
  const xLabel = sheet.header ? table.names[x] : '';
  const quantities: Quantities = {
    x: levelNamed(xLabel) ?? xLabel,
    xLabel,
    metric,
    yLabel: request.metrics.get(metric) ?? yName,
    yLog,
  };
  return { curves, quantities };
}
