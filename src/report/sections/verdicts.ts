import { whereOf } from '../../sweep/expect.js';
import { folded, section, table, withCode, type Content } from '../page.js';
import type { RunView } from '../run-view.js';
import { cutTable } from './parts.js';

const words = { met: 'met', unmet: 'NOT MET', undecided: 'undecided', skipped: 'skipped' };

export function verdicts({ expectations = [] }: RunView): Content {
  if (expectations.length === 0) return false;
  const rows = expectations.map(({ line, verdict, points }) => [
    withCode(`\`${line}\``),
    words[verdict],
    `${points.filter((point) => point.verdict === 'met').length} of ${points.length}`,
  ]);
  const open = expectations.flatMap(({ line, points }) =>
    points.flatMap((point) => (point.reason ? { line, ...point } : [])),
  );
  const cellsOf = (one: (typeof open)[number]) => [one.line, whereOf(one), words[one.verdict], withCode(one.reason!)];
  return section(
    'Expectations',
    table(['line', 'verdict', 'points that meet it'], rows),
    open.length > 0 &&
      folded('Where and why', cutTable(['line', 'point', 'verdict', 'why'], open, cellsOf, 'results.json')),
  );
}
