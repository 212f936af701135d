import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { csvLines } from '../report/csv.js';
import { ReportFiles } from '../report/files.js';
import {
  aside,
  codeBlock,
  figure,
  folded,
  notice,
  page,
  paragraph,
  section,
  table,
  withCode,
  type Content,
} from '../report/page.js';
import { lineChart, type ChartPoint } from '../report/plots/charts.js';
import { fileLink } from '../report/sections/parts.js';
import { rateOf, tolerancesJson } from './rate.js';
import type { SearchedRate, Search, SeriesTolerance, Tolerances } from './results.js';
import { adviceOn, headingOf, limitRows, seriesName, serText, titleOf } from './summary.js';

/** The bound of a level without errors says only how many frames it had, so it is drawn only where it is the answer. */
function pointsOf({ measurements, limits }: SeriesTolerance, { from, to }: Search): ChartPoint[] {
  const answers = limits.flatMap(({ outcome, level }) => (outcome === 'always' ? [from, to] : [level]));
  return measurements.map(({ level: x, ser, serInterval }) => {
    if (ser > 0) return { x, y: ser, interval: serInterval };
    return answers.includes(x) ? { x, y: serInterval[1], upperBound: true } : { x };
  });
}

function chartOf(search: Search, rate: SearchedRate, target: number): string {
  const series = search.series.map((one) => ({ name: seriesName(search, one), points: pointsOf(one, search) }));
  return lineChart({
    title: titleOf(search),
    x: {
      label: search.unit ? `${search.key} (${search.unit})` : search.key,
      log: search.scale === 'log',
      domain: [search.from, search.to],
    },
    y: { label: rate.label, log: true },
    series,
    rules: [{ y: target, label: 'target' }],
    width: 680,
    height: 400,
  });
}

function searchSection(search: Search, rate: SearchedRate, target: number, files: ReportFiles): Content {
  if (search.series.length === 0) return section(headingOf(search), paragraph('Not run.'));
  const [head, ...rows] = limitRows(search, rate);
  const svg = chartOf(search, rate, target);
  const name = files.add(['tolerance', search.key, ...Object.values(search.params).map(String)], 'svg', svg);
  const measured = search.series.flatMap((series) =>
    series.measurements.map((one) => [
      seriesName(search, series),
      one.level,
      serText(one),
      one.serInterval.map((end) => end.toExponential(2)).join(' to '),
      one.frames,
      one.verdict,
    ]),
  );
  return section(
    headingOf(search),
    table(head, rows),
    figure(svg, [
      'Bars are 95% intervals. A level without errors is left out, unless it is the answer. ',
      fileLink(name),
    ]),
    folded(
      'Every level that was measured',
      table(['series', 'level', rate.short, '95% interval', 'frames', 'verdict'], measured),
    ),
  );
}

function measurementsCsv({ searches }: Tolerances, rate: SearchedRate): string {
  const swept = [...new Set(searches.flatMap(({ params }) => Object.keys(params)))];
  const rows = searches.flatMap(({ key, params, series }) =>
    series.flatMap(({ sink, series: name, measurements }) =>
      measurements.map(({ level, frames, symbolErrors, ser, serInterval, verdict }) =>
        [
          swept.map((other) => [params[other]]).flat(),
          key,
          level,
          sink,
          name,
          frames,
          symbolErrors,
          ser,
          serInterval,
          verdict,
        ].flat(),
      ),
    ),
  );
  return csvLines([
    [
      ...swept,
      'varied',
      'level',
      'sink',
      'series',
      'frames',
      rate.errors,
      ...['', 'Low', 'High'].map((end) => rate.name + end),
      'verdict',
    ],
    ...rows,
  ]);
}

/** Every name starts with `tolerance`, so the folder can hold a run's report too. Returns the page's path. */
export async function writeToleranceReport(folder: string, tolerances: Tolerances, command: string): Promise<string> {
  const { flowgraph, searches, target, seed, backend, rxsdr } = tolerances;
  const rate = rateOf(tolerances);
  const files = new ReportFiles();
  const json = files.add(['tolerance'], 'json', `${tolerancesJson(tolerances)}\n`);
  const csv = files.add(['tolerance'], 'csv', measurementsCsv(tolerances, rate));
  const body = [
    paragraph(
      `The worst level of each parameter at which the ${rate.label.toLowerCase()} is at most ${target}. A level is tolerated if its whole 95% interval meets that target, and misses if none of it does. The estimate is where the measured rate crosses it.`,
    ),
    aside(
      `Seed ${seed}, back end ${backend}, rxsdr ${rxsdr}. The numbers are in `,
      fileLink(json),
      ' and ',
      fileLink(csv),
      '.',
    ),
    !tolerances.complete && notice('The search was interrupted, so these results are incomplete.'),
    [adviceOn(tolerances) ?? [], tolerances.warnings].flat().map((text) => notice(withCode(text))),
    searches.map((search) => searchSection(search, rate, target, files)),
    section(
      'Reproduce',
      codeBlock(command),
      folded('The flowgraph, with every override and injection', codeBlock(stringify(flowgraph))),
    ),
  ];
  const html = files.add(['tolerance'], 'html', page(`Tolerance${flowgraph.name ? `: ${flowgraph.name}` : ''}`, body));
  for (const [name, content] of files.contents) await writeFile(join(folder, name), content);
  return join(folder, html);
}
