// The `rxsdr/node` entry point: files, sockets and workers.
/// <reference types="node" preserve="true" />
import { offerEntryPoints } from './entry-points.js';

export * from './node-exports.js';

offerEntryPoints();
