// A Web Worker of the `runFlowgraph` that `rxsdr` exports. The build makes a string of it, so there is no file to serve.
import { portableBlocks } from './catalogue.js';
import { serveJobs } from './sweep/workers/serve-jobs.js';

const hear = serveJobs(portableBlocks, (message) => postMessage(message));
onmessage = ({ data }) => hear(data);
