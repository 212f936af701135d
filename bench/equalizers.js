// The tables of docs/equalizers.md: node bench/equalizers.js [ser] [limits] [cost] [nope-ep]
// The rows on measured and ray-traced channels need RXSDR_PUBLIC_DATA.
import { join } from 'node:path';
import { firstValueFrom, lastValueFrom, take, tap, toArray } from 'rxjs';
import {
  awgn,
  ep,
  errors,
  jammer,
  lama,
  lmmse,
  mrc,
  nope,
  nopeCg,
  nopeEp,
  nopeRobust,
  rayleigh,
  rician,
  symbols,
  userGains,
  zf,
} from 'rxsdr';
import { channelFile } from 'rxsdr/node';
import { kernelsFor } from 'rxsdr/testing';
import { digits, printTable } from './measure.js';

const equalizers = [mrc, zf, lmmse, nope, nopeRobust, nopeCg, lama, ep];
const names = equalizers.map(({ definition }) => `\`${definition.type}\``);
const data = process.env.RXSDR_PUBLIC_DATA;

const sent = (users, modulation, length = 1) => symbols({ users, modulation, length }, { onWarning: () => {} });
const fading = (antennas, users, modulation, correlation = 0, length = 1) =>
  sent(users, modulation, length).pipe(rayleigh({ antennas, correlation }));
const stored = (source, path, options) =>
  data && source.pipe(channelFile({ path: join(data, 'channels', path), ...options }));
const berlin = (normalize) =>
  stored(sent(8, 'qpsk'), 'berlin/BERLIN_UMa_NLOS.mat', { axes: ['antenna', 'position'], normalize });
const jass = (users) =>
  stored(sent(users, 'qpsk'), 'jass/uma_38901.mat', { variable: 'UE_channels', axes: ['position', 'antenna'] });
const leuven = (length) => stored(sent(3, 'qpsk', length), 'kuleuven/*.npy', { axes: ['antenna', 'carrier', 'user'] });

// Name, frames before the noise, SNR in dB, number of frames.
const usual = [
  ['128×96 QPSK', fading(128, 96, 'qpsk'), 8, 500],
  ['128×96 QPSK', fading(128, 96, 'qpsk'), 14, 2000],
  ['128×96 QPSK', fading(128, 96, 'qpsk'), 20, 2000],
  [
    '64×16 16-QAM, `spreadDb: 20`',
    sent(16, '16qam').pipe(userGains({ spreadDb: 20 }), rayleigh({ antennas: 64 })),
    20,
    5000,
  ],
  ['64×16 16-QAM, `correlation: 0.7`', fading(64, 16, '16qam', 0.7), 18, 5000],
  ['64×16 16-QAM, `correlation: 0.9`', fading(64, 16, '16qam', 0.9), 22, 5000],
  ['64×32 QPSK, Rician, K = 10 dB', sent(32, 'qpsk').pipe(rician({ antennas: 64, kFactorDb: 10 })), 15, 2000],
  ['Berlin 32×8 QPSK, `normalize: mean`', berlin('mean'), 15, 6000],
  ['Berlin 32×8 QPSK, `normalize: user`', berlin('user'), 10, 15_000],
  ['JASS 16×8 QPSK', jass(8), 30, 6000],
];

const hard = [
  ['64×16 16-QAM, `correlation: 0.9`', fading(64, 16, '16qam', 0.9), 22, 5000],
  ['256×64 16-QAM, `correlation: 0.9`', fading(256, 64, '16qam', 0.9), 22, 400],
  ['64×32 16-QAM, `correlation: 0.9`', fading(64, 32, '16qam', 0.9), 26, 2000],
  ['128×96 QPSK, `correlation: 0.9`', fading(128, 96, 'qpsk', 0.9), 22, 400],
  ['128×96 64-QAM', fading(128, 96, '64qam'), 30, 1000],
  ['KU Leuven 64×3 QPSK', leuven(1), 20, 6000],
  ['KU Leuven 64×3 QPSK', leuven(1), 30, 6000],
  ['KU Leuven 64×3 QPSK, T = 14', leuven(14), 30, 2000],
  ['8×4 QPSK', fading(8, 4, 'qpsk'), 10, 15_000],
  ['16×16 QPSK', fading(16, 16, 'qpsk'), 20, 5000],
  ['4×4 QPSK', fading(4, 4, 'qpsk'), 35, 30_000],
  ['4×4 QPSK, T = 64', fading(4, 4, 'qpsk', 0, 64), 35, 6000],
];

/** The SER, and the measured error variance over the reported one. */
async function measure([, frames, snrDb, count], equalizer) {
  let reported = 0;
  const report = ({ variance }) => (reported += variance.reduce((sum, value) => sum + value) / variance.length / count);
  const { ser, mse } = await lastValueFrom(frames.pipe(awgn({ snrDb }), take(count), equalizer, tap(report), errors()));
  return { ser, calibration: mse / reported };
}

const rate = ({ ser }) => (ser === 0 ? '0' : ser < 1e-3 ? ser.toExponential(1) : digits(ser));

async function tabulate(title, header, cases, cellsOf) {
  const rows = [];
  for (const row of cases.filter(([, frames]) => frames)) rows.push([row[0], String(row[2]), ...(await cellsOf(row))]);
  printTable(title, ['link', 'SNR dB', ...header], rows);
}

async function errorRates(row) {
  const cells = [];
  for (const block of equalizers.slice(1)) cells.push(rate(await measure(row, block())));
  return cells;
}

async function againstLmmse(row) {
  const reference = await measure(row, lmmse());
  const cells = [rate(reference)];
  for (const iterations of [20, 96]) {
    const { ser, calibration } = await measure(row, nopeCg({ iterations }));
    cells.push((ser / reference.ser).toFixed(2), calibration.toFixed(2));
  }
  return cells;
}

/** The block's own time for one carrier in µs: each frame's best of many turns, which a loaded machine hardly moves. */
async function costs([, frames, snrDb], blocks = equalizers) {
  const kernels = kernelsFor('simd');
  const inputs = await firstValueFrom(frames.pipe(awgn({ snrDb }), take(8), toArray()));
  const best = blocks.map(() => inputs.map(() => Infinity));
  const contexts = blocks.map(({ definition }) => {
    const params = Object.fromEntries(
      Object.entries(definition.params).map(([name, declared]) => [name, declared.default]),
    );
    return { params, kernels, warn: () => {}, state: definition.setup?.({ params }) };
  });
  for (const end = performance.now() + 2000; performance.now() < end;) {
    blocks.forEach(({ definition }, column) => {
      inputs.forEach((frame, i) => {
        kernels.scoped(() => {
          const resident = {
            ...frame,
            channel: kernels.add(frame.channel, frame.channel, 0),
            signal: kernels.add(frame.signal, frame.signal, 0),
          };
          const start = performance.now();
          definition.process(resident, contexts[column]);
          best[column][i] = Math.min(best[column][i], performance.now() - start);
        });
      });
    });
  }
  return best.map((times) =>
    digits((1000 * times.reduce((sum, time) => sum + time)) / inputs.length / inputs[0].signal.shape[0]),
  );
}

const timed = [
  ['128×96 QPSK', fading(128, 96, 'qpsk'), 10],
  ['128×96 QPSK', fading(128, 96, 'qpsk'), 20],
  ['128×96 QPSK, `correlation: 0.9`', fading(128, 96, 'qpsk', 0.9), 20],
  ['64×32 QPSK', fading(64, 32, 'qpsk'), 20],
  ['64×16 16-QAM', fading(64, 16, '16qam'), 16],
  ['64×16 16-QAM, T = 64', fading(64, 16, '16qam', 0, 64), 16],
  ['8×4 QPSK, K = 256', symbols({ users: 4, carriers: 256 }).pipe(rayleigh({ antennas: 8 })), 10],
];

const timedForNopeEp = [
  timed[0],
  timed[4],
  ['32×8 16-QAM', fading(32, 8, '16qam'), 18],
  ['16×16 16-QAM', fading(16, 16, '16qam'), 22],
  ['8×8 16-QAM', fading(8, 8, '16qam'), 24],
  ['4×4 QPSK', fading(4, 4, 'qpsk'), 20],
  timed[6],
  timed[5],
  [timed[5][0], timed[5][1], 10],
  ['the same, `correlation: 0.7`', fading(64, 16, '16qam', 0.7, 64), 18],
  ['the same, a jammer at 20 dB', timed[5][1].pipe(jammer({ powerDb: 20 })), 16],
];

const tables = {
  ser: () => tabulate('Symbol error rate', names.slice(1), usual, errorRates),
  limits: () =>
    tabulate(
      'nope-cg on hard links',
      ['`lmmse` SER', 'SER ratio', 'variance ratio', 'SER ratio, 96', 'variance ratio, 96'],
      hard,
      againstLmmse,
    ),
  cost: () => tabulate('Microseconds for one carrier', names, timed, costs),
  'nope-ep': () =>
    tabulate('Microseconds for one carrier', ['`lmmse`', '`ep`', '`nope-ep`'], timedForNopeEp, (row) =>
      costs(row, [lmmse, ep, nopeEp]),
    ),
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(tables);
if (wanted.some((name) => !Object.hasOwn(tables, name)))
  throw new Error(`choose among ${Object.keys(tables).join(', ')}`);
for (const name of wanted) await tables[name]();
