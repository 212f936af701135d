import { ldpc } from './ldpc.js';
import { loneBlocks } from './lone-blocks.js';
import { alternate, askPeer, digits, median, printTable, rateOf, rateText, timeRxsdr } from './measure.js';
import { viterbi } from './viterbi.js';
import { workloads } from './workloads.js';

/** Both sides count thousands of errors in a run, so rates further apart than this are not the same work. */
const agreement = 0.05;

async function links({ seconds, rounds, against }) {
  const rows = [];
  for (const [name, { peer, flowgraph }] of Object.entries(workloads)) {
    const [ours, earlier, theirs] = await alternate(
      rounds,
      () => timeRxsdr({ flowgraph, seconds }),
      () => against && timeRxsdr({ flowgraph, seconds, checkout: against }),
      () => askPeer(name, seconds),
    );
    const [ser, peerSer] = [ours, theirs].map((runs) => median(runs.map((run) => run.ser)));
    const match = { text: `SER ${digits(ser)} and ${digits(peerSer)}`, holds: Math.abs(ser / peerSer - 1) < agreement };
    rows.push({ name, peer, ours, theirs, match, earlier: against && earlier });
  }
  return rows;
}

/** Each gives rows of the table: both sides' runs, and whether their results `match`. */
export const comparisons = { links, blocks: loneBlocks, viterbi, ldpc };

const ratioOf = (runs, others) => `${(rateOf(runs) / rateOf(others)).toFixed(2)}×`;
/** Other tenants of a processor only ever slow a round, so this is the steadier figure on a shared machine. */
function bestRatioOf(...sides) {
  const [ours, theirs] = sides.map((runs) => Math.max(...runs.map((run) => run.symbolsPerSecond)));
  return `${(ours / theirs).toFixed(2)}×`;
}

export async function againstPeers(options, names = Object.keys(comparisons)) {
  const versions = await askPeer('versions').catch(() => undefined);
  if (!versions) {
    console.error('The peers are missing: apt-get install python3-numpy python3-scipy libopenblas0-pthread gnuradio');
    process.exitCode = 1;
    return;
  }
  const rows = [];
  for (const name of names) rows.push(...(await comparisons[name](options)));

  const peers = Object.entries(versions).map((entry) => entry.join(' '));
  printTable(
    `Million symbols, samples or bits a second on one worker, against ${peers.join(', ')}`,
    ['workload', 'peer', 'rxsdr', 'peer', 'ratio', 'results, ours first'],
    rows.map(({ name, peer, ours, theirs, match }) => {
      return [name, peer, rateText(ours), rateText(theirs), ratioOf(ours, theirs), match.text];
    }),
  );
  const changes = rows
    .filter(({ earlier }) => earlier)
    .map(({ name, ours, earlier }) => [
      name,
      rateText(ours),
      rateText(earlier),
      ratioOf(ours, earlier),
      bestRatioOf(ours, earlier),
    ]);
  if (changes.length)
    printTable(`Against ${options.against}`, ['workload', 'here', 'there', 'ratio', 'of the best rounds'], changes);
  for (const { name } of rows.filter(({ match }) => !match.holds)) {
    console.error(`The results of ${name} do not agree with the peer's, so the two do not do the same work.`);
    process.exitCode = 1;
  }
}
