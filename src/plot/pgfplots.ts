// A chart as pgfplots source, which compiles alone and also goes into a paper as it is.
import { canShow } from '../report/plots/axes.js';
import { isErrorFree } from '../report/plots/error-free-strip.js';
import { yAxisFor } from '../report/plots/line-options.js';
import { styleOf } from '../report/plots/palette.js';
import type { ChartPoint, ChartSeries, LineChartSpec } from '../report/plots/spec.js';
import { texText } from './tex-text.js';

/** In the order of the palette's. */
const marks = ['o', 'square', 'triangle', 'diamond', 'x', '+'];
const pointsPerPixel = 0.6;
/** The strip for points without errors, as shares of the axis: a margin, and a lane for each series. */
const [marginShare, laneShare] = [0.04, 0.035];

const opening = String.raw`% Compile this file alone, or put it into a document that loads pgfplots.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\figureStart{}\def\figureEnd{}%
\else
  \def\figureStart{\documentclass{article}\usepackage{pgfplots}\pgfplotsset{compat=1.16}\pagestyle{empty}\begin{document}\noindent}
  \def\figureEnd{\end{document}}
\fi
\figureStart`;

const number = (value: number) => `${Number(value.toPrecision(6))}`;

function lineOf({ kind, style = 0 }: ChartSeries, grey?: boolean): { colour: string; dash: string; mark: string } {
  const { colour, dash } = styleOf(style, grey);
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  const pattern = dash
    .split(' ')
    .map((length, i) => `${i % 2 ? 'off' : 'on'} ${number(Number(length) * pointsPerPixel)}pt`);
  return {
    colour: `color={rgb,255:red,${red};green,${green};blue,${blue}}`,
    dash: kind === 'reference' ? 'dotted, thick' : dash === 'none' ? 'solid' : `dash pattern=${pattern.join(' ')}`,
    mark: `mark=${marks[style % marks.length]}, mark options={solid}`,
  };
}

export function pgfplotsOf(
  spec: LineChartSpec,
  widthInches: number,
  heightInches: number,
  warn: (message: string) => void,
): string {
  const text = (words: string) => `{${texText(words, warn)}}`;
  const own = spec.series.filter(({ kind }) => kind !== 'reference');
  const all = own.flatMap(({ points }) => points);
  const categories = all.some(({ x }) => typeof x === 'string')
    ? [...new Set(all.map(({ x }) => String(x)))]
    : undefined;
  const place = (x: ChartPoint['x']) => number(categories ? categories.indexOf(String(x)) : Number(x));
  const yAxis = yAxisFor(spec.y, all);
  const [floor, ceiling] = [...yAxis.scale.domain!] as number[];
  const lanes = own.filter(({ points }) => points.some(isErrorFree));
  const hasStrip = lanes.length > 0;
  const stripShare = marginShare + laneShare * lanes.length;
  const below = (share: number) => number(floor * (floor / ceiling) ** share);
  const inOrder = (points: readonly ChartPoint[]) =>
    categories ? points : points.toSorted((a, b) => Number(a.x) - Number(b.x));

  const curves = spec.series.map((series) => {
    const { colour, dash, mark } = lineOf(series, spec.grey);
    const rows = inOrder(series.points).map(({ x, y, interval, upperBound }) => {
      if (!canShow(spec.y, y) || upperBound) return `(${place(x)},nan)`;
      const bar = interval
        ? ` -= (0,${number(y - Math.max(interval[0], Math.min(floor, y)))}) += (0,${number(interval[1] - y)})`
        : '';
      return `(${place(x)},${number(y)})${bar}`;
    });
    const isTheory = series.kind === 'reference';
    const look = [colour, categories ? 'only marks' : dash];
    const more = isTheory
      ? `${categories ? 'mark=-' : 'no marks'}, forget plot`
      : `${mark}, error bars/.cd, y dir=both, y explicit, error bar style={solid}`;
    // pgfplots drops a plot without points, and its legend entry would pass to the next.
    const image = isTheory
      ? ''
      : `\\addlegendimage{${[...look, mark].join(', ')}}\\addlegendentry${text(series.name)}\n`;
    return `${image}\\addplot[${[...look, ...(isTheory ? [] : ['forget plot']), more].join(', ')}] coordinates {\n  ${rows.join('\n  ')}\n};`;
  });
  const strip = lanes.flatMap((series, lane) => {
    const { colour, mark } = lineOf(series, spec.grey);
    const points = series.points.filter(isErrorFree);
    const places = points.map(({ x }) => `(${place(x)},${below(marginShare + laneShare * (lane + 0.3))})`);
    const arrows = points
      .filter(({ y }) => Number(y) >= floor)
      .map(({ x, y }) => `\\draw[${colour}, |->] (axis cs:${place(x)},${number(y!)}) -- ++(0pt,-7pt);`);
    return [
      ...arrows,
      `\\addplot[${colour}, only marks, ${mark}, mark size=1.5pt, forget plot] coordinates {${places.join(' ')}};`,
    ];
  });
  const entries = [
    own.length < spec.series.length &&
      `\\addlegendimage{black, dotted, thick}\\addlegendentry${text(spec.referenceName ?? '')}`,
    all.some(({ upperBound }) => upperBound) &&
      '\\addlegendimage{black, legend image code/.code={\\draw[|->] (0.3cm,3.5pt) -- ++(0pt,-7pt);}}\\addlegendentry{upper bound}',
    hasStrip && '\\addlegendimage{area legend, fill=black!12, draw=none}\\addlegendentry{no errors}',
  ];
  const longest = Math.max(11, ...own.map(({ name }) => name.length));
  const options = [
    `width=${widthInches}in, height=${heightInches}in, font=\\footnotesize, grid=major, unbounded coords=jump, mark size=2pt`,
    `xlabel=${text(spec.x.label)}, ylabel=${text(spec.y.label)}`,
    spec.title && `title=${text(spec.title)}`,
    spec.x.log && 'xmode=log',
    spec.y.log && 'ymode=log',
    spec.x.domain
      ? `xmin=${number(spec.x.domain[0])}, xmax=${number(spec.x.domain[1])}`
      : `enlarge x limits=${categories ? 0.15 : 0.04}`,
    categories && `xtick={0,...,${categories.length - 1}}, xticklabels={${categories.map(text).join(',')}}`,
    `ymin=${hasStrip ? below(stripShare) : number(floor)}, ymax=${number(ceiling)}, ytick={${yAxis.ticks.map(number).join(',')}}`,
    spec.y.log && ceiling / floor < 300 && 'log ticks with fixed point',
    hasStrip &&
      `extra y ticks={${below((marginShare + stripShare) / 2)}}, extra y tick labels={0}, extra y tick style={grid=none, major tick length=0pt}`,
    `legend columns=${Math.max(1, Math.floor((72 * widthInches) / (34 + 4.2 * longest)))}, legend cell align=left`,
    'legend style={at={(xticklabel cs:0.5)}, yshift=-14pt, anchor=north, draw=none, /tikz/every even column/.append style={column sep=5pt}}',
  ];
  const band =
    hasStrip &&
    `\\fill[black!12] (rel axis cs:0,0) rectangle (rel axis cs:1,${number(stripShare / (1 + stripShare))});`;
  const body = [...curves, band, ...strip, ...entries].filter(Boolean).join('\n');
  return `${opening}\n\\begin{tikzpicture}\n\\begin{axis}[\n  ${options.filter(Boolean).join(',\n  ')}\n]\n${body}\n\\end{axis}\n\\end{tikzpicture}%\n\\figureEnd\n`;
}
