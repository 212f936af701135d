// A worker thread: runs the jobs that it is sent, one after another.
import { parentPort, workerData } from 'node:worker_threads';
import { allBlocks } from './catalogue-node.js';
import { offerEntryPoints } from './entry-points.js';
import { loadPlugins } from './graph/node/plugins.js';
import { runJob } from './sweep/job.js';
import { packFault, Unpacker, type WireJob } from './sweep/wire.js';
import type { FromThread, PluginSet, ToThread } from './sweep/threads/thread.js';

offerEntryPoints();
const port = parentPort!;
const send = (message: FromThread) => port.postMessage(message);
const { plugins, folder } = workerData as PluginSet;
const unpacker = new Unpacker(await loadPlugins(allBlocks, plugins, folder));
const stops = new Map<number, AbortController>();
let last = Promise.resolve();

async function serve(id: number, wire: WireJob, signal: AbortSignal): Promise<void> {
  try {
    const job = await unpacker.unpack(wire);
    send({ id, report: await runJob(job, { signal, onAdvance: (advance) => send({ id, advance }) }) });
  } catch (error) {
    send({ id, fault: packFault(error) });
  } finally {
    stops.delete(id);
  }
}

port.on('message', ({ id, job }: ToThread) => {
  if (!job) return stops.get(id)?.abort();
  const stop = new AbortController();
  stops.set(id, stop);
  last = last.then(() => serve(id, job, stop.signal));
});
send('ready');
