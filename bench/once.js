// One timed run in a process of its own, as each peer has: node once.js '{"flowgraph": …, "seconds": 3}'
import { Session } from 'node:inspector/promises';
import { runFlowgraph } from 'rxsdr/node';

const { flowgraph, seconds, workers = 1, backend = 'simd', profile } = JSON.parse(process.argv[2]);
const run = (limit) => runFlowgraph({ ...flowgraph, stop: { seconds: limit } }, { workers, backend });

/** The share of a warm run's CPU samples that lie outside WebAssembly: blocks, RxJS, scheduling and garbage collection. */
async function shareOutsideKernels() {
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  await run(seconds);
  const { nodes } = (await session.post('Profiler.stop')).profile;
  const hits = (list) => list.reduce((sum, node) => sum + node.hitCount, 0);
  const isKernel = ({ callFrame: { url, functionName } }) => url.startsWith('wasm:') && !functionName.includes('js-to');
  return 1 - hits(nodes.filter(isKernel)) / hits(nodes);
}

const results = await run(seconds);
const { symbols, ser, serInterval } = results.points[0].sinks.ser.equalizer;
const measured = {
  symbolsPerSecond: symbols / results.seconds,
  ser,
  serInterval,
  megabytes: process.resourceUsage().maxRSS / 1024,
  framework: profile ? await shareOutsideKernels() : undefined,
};
console.log(JSON.stringify(measured));
