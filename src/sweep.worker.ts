// A worker thread of a run.
import { parentPort, workerData } from 'node:worker_threads';
import { allBlocks } from './catalogue-node.js';
import { offerEntryPoints } from './entry-points.js';
import { loadPlugins } from './graph/node/plugins.js';
import type { PluginSet } from './sweep/threads/thread.js';
import { serveJobs } from './sweep/workers/serve-jobs.js';

offerEntryPoints();
const port = parentPort!;
const { plugins, folder } = workerData as PluginSet;
const registry = await loadPlugins(allBlocks, plugins, folder);
port.on(
  'message',
  serveJobs(registry, (message) => port.postMessage(message)),
);
