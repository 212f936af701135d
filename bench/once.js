// One timed run in a process of its own, as each peer has: node once.js '{"flowgraph": …, "seconds": 3}'
import { Session } from 'node:inspector/promises';
import { pathToFileURL } from 'node:url';
import { warmed } from './measure.js';

const { flowgraph, seconds, workers = 1, backend = 'simd', profile, checkout } = JSON.parse(process.argv[2]);
const { runFlowgraph } = await import(checkout ? pathToFileURL(`${checkout}/dist/node.js`) : 'rxsdr/node');
const run = (limit) => runFlowgraph({ ...flowgraph, stop: { seconds: limit } }, { workers, backend });

/** Shares of a warm run's CPU samples: outside the blocks' own work, and outside WebAssembly. */
async function profiled() {
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  await run(seconds);
  const { nodes } = (await session.post('Profiler.stop')).profile;
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const hitsOutside = (node, isInside) =>
    isInside(node.callFrame)
      ? 0
      : (node.children ?? []).reduce((sum, id) => sum + hitsOutside(byId.get(id), isInside), node.hitCount);
  const shareOutside = (isInside) => hitsOutside(nodes[0], isInside) / hitsOutside(nodes[0], () => false);
  const isKernel = ({ url, functionName }) => url.startsWith('wasm:') && !functionName.includes('js-to');
  const isBlock = (call) =>
    isKernel(call) ||
    (call.url.includes('/dist/library/') && ['generate', 'process', 'add'].includes(call.functionName));
  return { outsideBlocks: shareOutside(isBlock), outsideKernels: shareOutside(isKernel) };
}

const results = await warmed(seconds, run);
const { symbols, ser } = results.points[0].sinks.ser.equalizer;
const measured = {
  symbolsPerSecond: symbols / results.seconds,
  ser,
  megabytes: process.resourceUsage().maxRSS / 1024,
  ...(profile && (await profiled())),
};
console.log(JSON.stringify(measured));
