// Rates against a sweep, in characters.

const [rowsPerDecade, mostRows, columns] = [3, 15, 56];
const letters = 'abcdefghijklmnopqrstuvwxyz';

export interface TextCurve {
  readonly name: string;
  /** Only those with errors. */
  readonly points: readonly { readonly x: number; readonly y: number }[];
}

export function textChart(curves: readonly TextCurve[], xs: readonly number[], xLabel: string): string {
  const heights = curves.flatMap(({ points }) => points.map(({ y }) => Math.log10(y)));
  if (heights.length < 2 || curves.length > letters.length) return '';
  const top = Math.ceil(Math.max(...heights));
  const decades = Math.max(1, top - Math.floor(Math.min(...heights)));
  const perDecade = Math.max(
    1,
    Math.min(decades < 3 ? 2 * rowsPerDecade : rowsPerDecade, Math.floor(mostRows / decades)),
  );
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  const grid = Array.from({ length: decades * perDecade + 1 }, () => Array.from({ length: columns + 1 }, () => ' '));
  curves.forEach(({ points }, c) => {
    for (const { x, y } of points) {
      const row = grid[Math.round((top - Math.log10(y)) * perDecade)];
      const column = Math.round(((x - left) / (right - left)) * columns);
      row[column] = row[column] === ' ' ? letters[c] : '*';
    }
  });
  const lines = grid.map((row, r) =>
    `${(r % perDecade ? '│' : `1e${top - r / perDecade} ┤`).padStart(7)}${row.join('')}`.trimEnd(),
  );
  const ends =
    `${`${left}`.padEnd((columns - xLabel.length) >> 1)} ${xLabel}`.padEnd(columns + 1 - `${right}`.length) + right;
  const legend = [
    ...curves.map(({ name }, c) => `${letters[c]} ${name}`),
    ...(grid.flat().includes('*') ? ['* several'] : []),
  ];
  return [...lines, `      └${'─'.repeat(columns + 1)}`, `       ${ends}`, `       ${legend.join('   ')}`].join('\n');
}
