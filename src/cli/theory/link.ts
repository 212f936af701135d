import { type Modulation, modulations } from '../../frames/constellation.js';
import { InputError } from '../../base/errors.js';
import { fromDb } from '../../frames/frame.js';
import { limits } from '../../base/limits.js';
import { param, readNumber, readParam } from '../../contract/params.js';
import type { ChartSeries, LineChartSpec } from '../../report/plots/spec.js';
import { symbolErrorRate } from '../../theory/error-rates.js';
import { spreadGainsDb } from '../../theory/gains.js';
import { largeSystemOf, type Link, predict, predictAt, predictFor, type Prediction } from '../../theory/predict.js';
import { errorVariance, stateEvolution } from '../../theory/state-evolution.js';
import { linearEqualizers } from '../../theory/system.js';
import { decibels, equalizerNames, evenlySpaced, type OutputOptions, readDecibelList, show } from './answer.js';

interface LinkOptions extends OutputOptions {
  readonly antennas: string;
  readonly users: string;
  readonly snrDb: string;
  readonly modulation: string;
  readonly gainsDb?: string;
  readonly spreadDb?: string;
  readonly mismatchDb?: string;
  readonly finite?: boolean;
}

type FullLink = Link & { readonly modulation: Modulation };

function readGainsDb({ gainsDb, spreadDb }: LinkOptions, users: number): number[] | undefined {
  if (gainsDb !== undefined && spreadDb !== undefined) {
    throw new InputError('`--gains-db` and `--spread-db` both set the gains; give one of them');
  }
  if (spreadDb !== undefined) {
    readNumber(users, '--users', { max: limits.users });
    return spreadGainsDb(readNumber(spreadDb, '--spread-db', { ...decibels, min: 0 }), users);
  }
  const listed = gainsDb === undefined ? undefined : readDecibelList(gainsDb, '--gains-db');
  if (listed && listed.length !== users) {
    throw new InputError(`\`--gains-db\` lists ${listed.length} for ${users} users; give one gain for each user`);
  }
  return listed;
}

function readLink(options: LinkOptions): FullLink {
  const count = { integer: true, min: 1, max: options.finite ? limits.antennas : 1e9 } as const;
  const users = readNumber(options.users, '--users', count);
  const modulation = param.choice(modulations, { description: '' });
  return {
    antennas: readNumber(options.antennas, '--antennas', count),
    users,
    snrDb: readNumber(options.snrDb, '--snr-db', decibels),
    modulation: readParam(modulation, options.modulation, '--modulation') as Modulation,
    gainsDb: readGainsDb(options, users),
    mismatchDb: readNumber(options.mismatchDb ?? 0, '--mismatch-db', decibels),
    finite: options.finite,
  };
}

const sizeOf = (link: FullLink) => `${link.antennas} antennas, ${link.users} users, ${link.modulation}`;
const headingOf = (link: FullLink) =>
  `${sizeOf(link)}, SNR ${link.snrDb} dB: ${link.finite ? 'averaged over the fading' : 'large-system limit'}`;

const columns = ['variance', 'SINR dB', 'rate', 'SER', 'BER'];
const cellsOf = ({ variance, sinrDb, rate, ser, ber }: Prediction) => [variance, sinrDb, rate, ser, ber];

function errorRateChart(link: FullLink): LineChartSpec {
  const snrs = evenlySpaced(link.snrDb - 15, link.snrDb + 15, 61);
  const curve = (name: string, serAt: (snrDb: number) => number): ChartSeries => ({
    name,
    kind: 'curve',
    points: snrs.map((x) => ({ x, y: serAt(x) })),
  });
  const series = linearEqualizers.map((name) =>
    curve(equalizerNames[name], (snrDb) => predictFor(name, { ...link, snrDb }).ser),
  );
  const bound = curve('AWGN', (snrDb) => symbolErrorRate(link.modulation, fromDb(snrDb)));
  return {
    title: sizeOf(link),
    x: { label: 'SNR (dB)', domain: [snrs[0], snrs.at(-1)!] },
    y: { label: 'Symbol error rate', log: true, domain: [1e-6, 1] },
    series: link.gainsDb ? series : [...series, { ...bound, kind: 'reference', style: 6 }],
    rules: [{ x: link.snrDb }],
  };
}

export async function showPrediction(options: LinkOptions): Promise<void> {
  const link = readLink(options);
  const json = predict(link);
  const rows = [['equalizer', ...columns], ...linearEqualizers.map((name) => [name, ...cellsOf(json[name])])];
  await show({ json, heading: headingOf(link), rows, chart: () => errorRateChart(link) }, options);
}

export async function showStateEvolution(options: LinkOptions & { readonly iterations: string }): Promise<void> {
  const link = readLink(options);
  const system = largeSystemOf(link);
  const count = readNumber(options.iterations, '--iterations', { integer: true, min: 1, max: 10_000 });
  const at = (variance: number) => predictAt(variance, link.modulation, system.gains);
  const iterations = stateEvolution(system, count).map(at);
  const fixedPoint = at(errorVariance('lmmse', system));
  const rows = [
    ['iteration', ...columns],
    ...iterations.map((state, i) => [`${i + 1}`, ...cellsOf(state)]),
    ['fixed point', ...cellsOf(fixedPoint)],
  ];
  const chart = (): LineChartSpec => ({
    title: `${link.antennas} antennas, ${link.users} users, SNR ${link.snrDb} dB`,
    x: { label: 'Iteration' },
    y: { label: 'Error variance', log: true },
    series: [
      { name: 'State evolution', points: iterations.map(({ variance }, i) => ({ x: i + 1, y: variance })) },
      { name: 'L-MMSE', kind: 'curve', points: [1, count].map((x) => ({ x, y: fixedPoint.variance })) },
    ],
  });
  await show({ json: { iterations, fixedPoint }, heading: headingOf(link), rows, chart }, options);
}
