// The example wifi-capture on one worker, from a file to counted packets.
import { appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runFlowgraph } from 'rxsdr/node';
import { alternate, digits, median, printTable, rateText } from './measure.js';
import { chain } from './workloads.js';

/** The bytes of openofdm's sixteen captures, in which packets follow each other with hardly a gap. */
function captures() {
  const folder = join(process.env.RXSDR_PUBLIC_DATA, 'captures/wifi');
  const names = readdirSync(folder).filter((name) => name.endsWith('.dat'));
  return Buffer.concat(names.map((name) => readFileSync(join(folder, name))));
}

async function simulated(folder, format, snrDb = 30) {
  const path = join(folder, 'made.iq');
  const link = chain({
    source: { type: 'wifi-packets', bytes: 1500 },
    tx: { type: 'wifi-transmitter', ...format, gapSamples: 160 },
    noise: { type: 'awgn', snrDb },
    out: { type: 'record', path, format: 'ci16_le' },
  });
  await runFlowgraph({ ...link, stop: { frames: 40 } }, { workers: 1 });
  return readFileSync(path);
}

async function timed(path, channels) {
  const source = { type: 'recording', path, format: 'ci16_le', channels, length: 16384 };
  const graph = chain({ source, receiver: { type: 'wifi-receiver' }, out: { type: 'packets' } });
  const before = process.cpuUsage();
  const { seconds, points } = await runFlowgraph(graph, { workers: 1 });
  const { user, system } = process.cpuUsage(before);
  return { seconds, cpuSeconds: (user + system) / 1e6, good: points[0].sinks.out.receiver.good };
}

export async function wifi({ seconds, rounds }) {
  const folder = mkdtempSync(join(tmpdir(), 'rxsdr-bench-'));
  const workloads = [
    ...(process.env.RXSDR_PUBLIC_DATA ? [['the public captures', 1, captures]] : []),
    ['6 Mbit/s, 1500 bytes', 1, () => simulated(folder, { rateMbps: 6 })],
    ['54 Mbit/s, 1500 bytes', 1, () => simulated(folder, { rateMbps: 54 })],
    ['MCS 15, two antennas', 2, () => simulated(folder, { mcs: 15 })],
    ['noise alone', 1, () => simulated(folder, {}, -20)],
  ];
  const rows = [];
  try {
    for (const [name, channels, make] of workloads) {
      const [path, bytes] = [join(folder, 'repeated.iq'), await make()];
      const repeats = Math.ceil((4 * 20e6 * seconds) / bytes.length);
      for (let i = 0; i < repeats; i++) appendFileSync(path, bytes);
      const samples = (repeats * bytes.length) / (4 * channels);
      if (rows.length === 0) await timed(path, channels); // for the JIT
      const [runs] = await alternate(rounds, () => timed(path, channels));
      const perCpuSecond = digits(samples / median(runs.map((run) => run.cpuSeconds)) / 1e6);
      const rates = runs.map((run) => ({ symbolsPerSecond: samples / run.seconds }));
      rows.push([name, rateText(rates), perCpuSecond, String(runs[0].good / repeats)]);
      rmSync(path);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  printTable('Wi-Fi, in million samples a second', ['signal', 'rate', 'by CPU time', 'good packets a repeat'], rows);
}
