// The 5G code (16896, 8448), with 10 iterations and no early stop. Run as a program, it times one job.
import { fileURLToPath } from 'node:url';
import { awgn, bits, demap, direct, ldpcEncoder, mapper } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { runBlock } from 'rxsdr/testing';
import { alternate, askNode, askPeer, median, warmed } from './measure.js';
import { framesPerSecond } from './replay.js';
import { chain } from './workloads.js';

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
    const run = (limit) => runFlowgraph({ ...chain(blocks), stop: { seconds: limit } }, { workers: 1 });
    const results = await warmed(seconds, run);
    const { bits: decoded, bler } = results.points[0].sinks.bler.decoder;
    return { symbolsPerSecond: decoded / results.seconds, bler, megabytes: process.resourceUsage().maxRSS / 1024 };
  },
  async decoder(seconds) {
    const estimates = bits({ count }).pipe(ldpcEncoder({ codedBits }), mapper(), awgn({ ebN0Db }), direct());
    const input = await runBlock(demap, {}, { input: estimates, frames: 8 });
    const frameAt = (index) => ({ llr: input[index % input.length].llr, code: input[0].code });
    return { symbolsPerSecond: count * (await framesPerSecond(blocks.decoder, frameAt, seconds)) };
  },
};

export const timeLdpc = (job, seconds) => askNode('ldpc.js', job, seconds);

export async function ldpc({ seconds, rounds }) {
  const [link, decoder, numpy] = await alternate(
    rounds,
    () => timeLdpc('link', seconds),
    () => timeLdpc('decoder', seconds),
    () => askPeer('nope', seconds),
  );
  const scale = published.bitsPerSecond / published.numpy;
  const theirs = numpy.map((run) => ({ symbolsPerSecond: scale * run.symbolsPerSecond }));
  const bler = median(link.map((run) => run.bler));
  const both = { peer: 'srsRAN, scaled', theirs, match: { text: `BLER ${bler.toPrecision(1)}`, holds: bler < 1e-3 } };
  return [
    { name: 'ldpc', ours: link, ...both },
    { name: 'ldpc, decoder alone', ours: decoder, ...both },
  ];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(JSON.stringify(await jobs[process.argv[2]](Number(process.argv[3]))));
}
