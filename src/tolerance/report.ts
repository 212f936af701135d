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
import { metricOf, tolerancesJson } from './metric.js';
import type { SearchedMetric, Search, SeriesTolerance, Tolerances } from './results.js';
import { adviceOn, headingOf, limitRows, seriesName, measuredText, targetText, titleOf } from './summary.js';

/** The bound of a level without errors says only how many frames it had, so it is drawn only where it is the answer. */
function pointsOf({ measurements, limits }: SeriesTolerance, { from, to }: Search): ChartPoint[] {
  const answers = limits.flatMap(({ outcome, level }) => (outcome === 'always' ? [from, to] : [level]));
  return measurements.map(({ level: x, value, interval, errors }) => {
    if (errors !== 0) return { x, y: value, interval: interval[0] < interval[1] ? interval : undefined };
    return answers.includes(x) ? { x, y: interval[1], upperBound: true } : { x };
  });
}

function chartOf(search: Search, metric: SearchedMetric, target: number): string {
  const series = search.series.map((one) => ({ name: seriesName(search, one), points: pointsOf(one, search) }));
  return lineChart({
    title: titleOf(search),
    x: {
      label: search.unit ? `${search.key} (${search.unit})` : search.key,
      log: search.scale === 'log',
      domain: [search.from, search.to],
    },
    y: { label: metric.label, log: metric.errors !== undefined },
    series,
    rules: [{ y: target, label: 'target' }],
    width: 680,
    height: 400,
  });
}

function searchSection(search: Search, tolerances: Tolerances, files: ReportFiles): Content {
  const metric = metricOf(tolerances);
  if (search.series.length === 0) return section(headingOf(search), paragraph('Not run.'));
  const [head, ...rows] = limitRows(search, tolerances);
  const svg = chartOf(search, metric, tolerances.target);
  const name = files.add(['tolerance', search.key, ...Object.values(search.params).map(String)], 'svg', svg);
  const measured = search.series.flatMap((series) =>
    series.measurements.map((one) => [
      seriesName(search, series),
      one.level,
      measuredText(one),
      one.interval.map((end) => end.toExponential(2)).join(' to '),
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
      table(['series', 'level', metric.short, '95% interval', 'frames', 'verdict'], measured),
    ),
  );
}

function measurementsCsv({ searches }: Tolerances, metric: SearchedMetric): string {
  const swept = [...new Set(searches.flatMap(({ params }) => Object.keys(params)))];
  const rows = searches.flatMap(({ key, params, series }) =>
    series.flatMap(({ sink, series: name, measurements }) =>
      measurements.map(({ level, frames, errors, value, interval, verdict }) =>
        [
          swept.map((other) => [params[other]]).flat(),
          key,
          level,
          sink,
          name,
          frames,
          errors,
          value,
          interval,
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
      metric.errors ?? 'errors',
      ...['', 'Low', 'High'].map((end) => metric.name + end),
      'verdict',
    ],
    ...rows,
  ]);
}

/** Every name starts with `tolerance`, so the folder can hold a run's report too. Returns the page's path. */
export async function writeToleranceReport(folder: string, tolerances: Tolerances, command: string): Promise<string> {
  const { flowgraph, searches, seed, backend, rxsdr } = tolerances;
  const metric = metricOf(tolerances);
  const files = new ReportFiles();
  const json = files.add(['tolerance'], 'json', `${tolerancesJson(tolerances)}\n`);
  const csv = files.add(['tolerance'], 'csv', measurementsCsv(tolerances, metric));
  const body = [
    paragraph(
      `The worst level of each parameter at which the ${metric.label.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase())} is ${targetText(tolerances)}. A level is tolerated if its whole 95% interval meets that target, and misses if none of it does. The estimate is where the measured value crosses it.`,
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
    searches.map((search) => searchSection(search, tolerances, files)),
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
