import { InputError } from '../../base/errors.js';
import { fromDb } from '../../frames/frame.js';
import { readNumber } from '../../contract/params.js';
import type { ChartSeries, LineChartSpec } from '../../report/plots/spec.js';
import { powerEstimateQuantile } from '../../theory/power-estimate.js';
import { achievableRate, capacity, maxAntennaRatio } from '../../theory/rates.js';
import { forEachEqualizer, linearEqualizers, positive } from '../../theory/system.js';
import { decibels, equalizerNames, evenlySpaced, type OutputOptions, readDecibelList, show } from './answer.js';

const rateLabel = 'Achievable rate (bits a user and channel use)';
const short = (value: number) => Number(value.toPrecision(3));

export async function showMaxRatio(options: OutputOptions & { lossDb: string; rate: string }): Promise<void> {
  const lossDb = positive(readNumber(options.lossDb, '--loss-db', decibels), '--loss-db');
  const rate = readNumber(positive(options.rate, '--rate'), '--rate', { min: 1e-9, max: 100 });
  const json = forEachEqualizer((name) => maxAntennaRatio(name, { lossDb, rate }));
  const highest = Math.max(6, Math.ceil(1.5 * rate));
  const chart = (): LineChartSpec => ({
    title: `Within ${lossDb} dB of the AWGN bound`,
    x: { label: rateLabel, domain: [0, highest] },
    y: { label: 'Largest antenna ratio β = U/B', domain: [0, Math.max(1, Math.ceil(1.2 * json.lmmse))] },
    series: linearEqualizers.map((name) => ({
      name: equalizerNames[name],
      kind: 'curve',
      points: evenlySpaced(0.1, 1, 200)
        .map((step) => highest * step ** 3)
        .map((x) => ({ x, y: maxAntennaRatio(name, { lossDb, rate: x }) })),
    })),
    rules: [{ x: rate, label: `${rate} bits` }],
  });
  const rows = [
    ['equalizer', 'users/antenna', 'antennas/user'],
    ...linearEqualizers.map((name) => [name, json[name], 1 / json[name]]),
  ];
  const heading = `Largest antenna ratio within ${lossDb} dB of the AWGN bound, at ${rate} bits a user and channel use`;
  await show({ json, heading, rows, chart }, options);
}

interface RatesOptions extends OutputOptions {
  readonly ratio?: string;
  readonly antennas?: string;
  readonly users?: string;
  readonly snrDb?: string;
  readonly trainingSymbols: string;
}

function readRatio({ ratio, antennas, users }: RatesOptions): number {
  if (antennas === undefined && users === undefined) return readNumber(ratio ?? 0.3, '--ratio', { min: 0, max: 1e9 });
  if (antennas === undefined || users === undefined || ratio !== undefined) {
    throw new InputError('give either `--ratio`, or both `--antennas` and `--users`');
  }
  const count = { integer: true, min: 1, max: 1e9 } as const;
  return readNumber(users, '--users', count) / readNumber(antennas, '--antennas', count);
}

export async function showRates(options: RatesOptions): Promise<void> {
  const ratio = readRatio(options);
  const usual = evenlySpaced(-10, 20, 7);
  const snrs = options.snrDb === undefined ? usual : readDecibelList(options.snrDb, '--snr-db');
  const samples = readNumber(options.trainingSymbols, '--training-symbols', { integer: true, min: 1, max: 1e5 });
  const [low, high] = [0.05, 0.95].map((probability) => powerEstimateQuantile(samples, probability));
  const ratesAt = (snrDb: number) => {
    const system = { ratio, noisePower: fromDb(-snrDb) };
    return {
      snrDb,
      awgn: capacity(fromDb(snrDb)),
      ...forEachEqualizer((name) => achievableRate(name, system)),
      lmmseUnderestimated: achievableRate('lmmse', { ...system, assumedSignalPower: low }),
      lmmseOverestimated: achievableRate('lmmse', { ...system, assumedSignalPower: high }),
    };
  };

  const chart = (): LineChartSpec => {
    const span = new Set(snrs).size > 1 ? snrs : [...snrs, ...usual];
    const domain = [Math.min(...span), Math.max(...span)] as const;
    const dense = evenlySpaced(...domain, 121).map(ratesAt);
    const curve = (key: keyof (typeof dense)[number], name: string, more: Partial<ChartSeries> = {}): ChartSeries => ({
      name,
      kind: 'curve',
      points: dense.map((rates) => ({ x: rates.snrDb, y: rates[key] })),
      ...more,
    });
    return {
      title: `Antenna ratio β = ${short(ratio)}`,
      x: { label: 'SNR (dB)', domain },
      y: { label: rateLabel },
      series: [
        ...linearEqualizers.map((name) => curve(name, equalizerNames[name])),
        curve('lmmseUnderestimated', `L-MMSE told ${short(low)} Ex`, { kind: 'reference', style: 3 }),
        curve('lmmseOverestimated', `L-MMSE told ${short(high)} Ex`, { kind: 'reference', style: 6 }),
        curve('awgn', 'AWGN', { style: 4 }),
      ],
    };
  };

  const points = snrs.map(ratesAt);
  const json = { ratio, underestimatedPower: low, overestimatedPower: high, points };
  const rows = [
    ['SNR dB', 'awgn', ...linearEqualizers, `lmmse told ${short(low)} Ex`, `lmmse told ${short(high)} Ex`],
    ...points.map(({ snrDb, ...rates }) => [`${snrDb}`, ...Object.values(rates)]),
  ];
  await show(
    { json, heading: `Bits a user and channel use at ${short(ratio)} users for each antenna`, rows, chart },
    options,
  );
}
