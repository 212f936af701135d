import { alternate, askPeer, digits, median, printTable, rateOf, rateText, timeRxsdr } from './measure.js';
import { workloads } from './workloads.js';

/** Both sides count thousands of errors in a run, so rates further apart than this are not the same work. */
const agreement = 0.05;

const bestOf = (runs) => Math.max(...runs.map((run) => run.symbolsPerSecond));

export async function againstPeers({ seconds, rounds }) {
  const versions = await askPeer('versions').catch(() => undefined);
  if (!versions) {
    console.error('The peers are missing: apt-get install python3-numpy python3-scipy libopenblas0-pthread gnuradio');
    process.exitCode = 1;
    return;
  }
  const rows = [];
  for (const [name, { peer, flowgraph }] of Object.entries(workloads)) {
    const [ours, theirs] = await alternate(
      rounds,
      () => timeRxsdr({ flowgraph, seconds }),
      () => askPeer(name, seconds),
    );
    const rates = [ours, theirs].map((runs) => median(runs.map((run) => run.ser)));
    const ratios = [rateOf, bestOf].map((pick) => `${(pick(ours) / pick(theirs)).toFixed(2)}×`);
    rows.push([name, peer, rateText(ours), rateText(theirs), ...ratios, ...rates.map((ser) => digits(ser))]);
    if (Math.abs(rates[0] / rates[1] - 1) < agreement) continue;
    console.error(`The error rates of ${name} do not agree.`);
    process.exitCode = 1;
  }
  const peers = Object.entries(versions).map((entry) => entry.join(' '));
  const header = ['workload', 'peer', 'rxsdr', 'peer', 'ratio', 'of the best runs', 'rxsdr SER', 'peer SER'];
  printTable(`Million symbols a second on one worker, against ${peers.join(', ')}`, header, rows);
}
