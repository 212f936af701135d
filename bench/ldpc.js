// The 5G code (16896, 8448), with 10 iterations and no early stop. Run as a program, it times one job.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { awgn, bits, demap, direct, ldpcDecoder, ldpcEncoder, mapper } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { runBlock } from 'rxsdr/testing';
import { alternate, askPeer, digits, median, printTable, rateOf } from './measure.js';

const [count, codedBits, ebN0Db] = [8448, 16896, 2];
const effort = { iterations: 10, earlyStop: false };

/** srsRAN 4G's 8-bit AVX2 decoder on one Zen 5 core, and the rate of NumPy's `nope` workload on that core. */
const published = { bitsPerSecond: 29e6, numpy: 0.23e6 };

const blocks = {
  tx: { type: 'bits', count },
  encoder: { type: 'ldpc-encoder', codedBits },
  mapper: { type: 'mapper' },
  noise: { type: 'awgn', ebN0Db },
  eq: { type: 'direct' },
  demap: { type: 'demap' },
  decoder: { type: 'ldpc-decoder', ...effort },
  bler: { type: 'block-errors' },
};

const jobs = {
  async link(seconds) {
    const flowgraph = { blocks, connect: [Object.keys(blocks).join(' -> ')], stop: { seconds } };
    const results = await runFlowgraph(flowgraph, { workers: 1 });
    const { bits: decoded, bler } = results.points[0].sinks.bler.decoder;
    return { bitsPerSecond: decoded / results.seconds, bler, megabytes: process.resourceUsage().maxRSS / 1024 };
  },
  async decoder(seconds) {
    const estimates = bits({ count }).pipe(ldpcEncoder({ codedBits }), mapper(), awgn({ ebN0Db }), direct());
    const input = (await runBlock(demap, {}, { input: estimates, frames: 64 })).map(({ llr, code }) => ({ llr, code }));
    const start = performance.now();
    let frames = 0;
    while (performance.now() - start < 1000 * seconds)
      frames += (await runBlock(ldpcDecoder, effort, { input })).length;
    return { bitsPerSecond: (1000 * frames * count) / (performance.now() - start) };
  },
};

const file = fileURLToPath(import.meta.url);
const time = async (job, seconds) =>
  JSON.parse((await promisify(execFile)(process.execPath, [file, job, seconds])).stdout);

export async function ldpc({ seconds, rounds }) {
  const [decoder, link, numpy] = await alternate(
    rounds,
    () => time('decoder', seconds),
    () => time('link', seconds),
    () => askPeer('nope', seconds),
  );
  const peer = (published.bitsPerSecond * rateOf(numpy)) / published.numpy;
  const rowOf = (name, runs) => {
    const rate = median(runs.map((run) => run.bitsPerSecond));
    return [name, digits(rate / 1e6), digits(peer / 1e6), `${(rate / peer).toFixed(2)}×`];
  };
  const header = ['work', 'rxsdr', "srsRAN's decoder, scaled by NumPy", 'ratio'];
  const rows = [rowOf('the decoder', decoder), rowOf('bits to block errors', link)];
  printTable('LDPC (16896, 8448) at 10 iterations, in Mbit/s of payload on one worker', header, rows);
  const long = await time('link', 10 * seconds);
  const megabytes = [median(link.map((run) => run.megabytes)), long.megabytes].map(Math.round);
  console.log(`\nPeak memory: ${megabytes[0]} MB, and ${megabytes[1]} MB in a run ten times as long.`);
  if (long.bler < 1e-3) return;
  console.error(`The decoder loses ${long.bler} of its blocks, so it does not do the same work.`);
  process.exitCode = 1;
}

if (process.argv[1] === file) console.log(JSON.stringify(await jobs[process.argv[2]](Number(process.argv[3]))));
