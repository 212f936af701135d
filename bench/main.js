// npm run bench -- [SECTION ...] [--seconds 3] [--rounds 5]
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { againstPeers } from './against-peers.js';
import { backends, engine, sizes } from './engine.js';
import { kernels } from './kernels.js';
import { ldpc } from './ldpc.js';
import { matrices } from './matrices.js';
import { twins } from './twins.js';
import { viterbi } from './viterbi.js';
import { wifi } from './wifi.js';

const sections = { peers: againstPeers, engine, backends, kernels, twins, matrices, ldpc, viterbi, wifi, sizes };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '3' }, rounds: { type: 'string', default: '5' } },
});
const options = { seconds: Number(values.seconds), rounds: Number(values.rounds) };
if (positionals.some((name) => !Object.hasOwn(sections, name)) || !(options.seconds > 0 && options.rounds >= 1)) {
  console.error(`Usage: npm run bench -- [${Object.keys(sections).join('|')} ...] [--seconds 3] [--rounds 5]`);
  process.exit(2);
}

console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node.js ${process.versions.node}`);
for (const name of positionals.length ? positionals : Object.keys(sections)) await sections[name](options);
