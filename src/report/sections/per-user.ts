import { isMapping } from '../../graph/structure.js';
import { listsCsv } from '../metrics.js';
import { mayHaveDiverged } from '../curve-points.js';
import { aside, figures, subheading, type Content } from '../page.js';
import { canShow } from '../plots/axes.js';
import { lineChart, type ChartSeries } from '../plots/charts.js';
import { inChunks, listOf, metricNamed, pointText, resultOf, styleFor, valueAt } from '../run-view.js';
import { axisFor, fileLink, plot, showcase, type SinkReport } from './parts.js';

/** The lists under a sink's `perUser`, against the user. */
export function perUser(report: SinkReport): Content {
  const { run, sink, files } = report;
  const metrics = new Set<string>();
  for (const point of run.points) {
    for (const series of sink.series) {
      const lists = resultOf(point, sink, series, 'perUser');
      if (isMapping(lists)) for (const name in lists) if (Array.isArray(lists[name])) metrics.add(name);
    }
  }
  if (metrics.size === 0) return false;
  const paths = [...metrics].map((metric) => ['perUser', metric]);
  const file = files.add(['per-user', sink.name], 'csv', listsCsv(run, sink, paths, 'user'));

  // A second rate would only repeat the picture of the first.
  const [rate, ...repeats] = [...metrics].filter((metric) => metricNamed(run, sink, metric).rate);
  const drawn = [...metrics].filter((metric) => !repeats.includes(metric)).slice(0, 3);
  const showcases = drawn.map((metric) =>
    showcase(report, (result) =>
      listOf(valueAt(result, 'perUser', metric)).some((y) => canShow(axisFor(report, metric), y)),
    ),
  );
  const remark = showcases.find((one) => one.remark)?.remark;
  const charts = drawn.flatMap((metric, m) =>
    showcases[m].points.flatMap((point, i) =>
      inChunks(sink.series, 8).flatMap((names) => {
        const y = axisFor(report, metric);
        const series = names.map((name): ChartSeries => ({
          name,
          kind: 'points',
          style: styleFor(run, name),
          points: listOf(resultOf(point, sink, name, 'perUser', metric)).map((value, user) => ({
            x: user,
            y: value,
            suspect: mayHaveDiverged(point, name, metric),
          })),
        }));
        const shown = series.filter((one) => one.points.length > 1 && one.points.some((at) => canShow(y, at.y)));
        if (shown.length === 0) return [];
        const size = { width: 374, height: 280 };
        const svg = lineChart({ title: pointText(point.params), x: { label: 'User' }, y, series: shown, ...size });
        return plot(report, ['per-user', metric, `${i + 1}`], svg);
      }),
    ),
  );
  const zeros = rate !== undefined && 'A user without an error has no mark. ';
  return (
    charts.length > 0 && [
      subheading('For each user'),
      figures(charts),
      aside(remark, zeros, 'All values are in ', fileLink(file), '.'),
    ]
  );
}
