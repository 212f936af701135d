import { offerToPlugins } from './graph/node/plugins.js';

/** Lets plugins import the running copy of rxsdr. The loader lies below the entry points, so each program hands them down. */
export const offerEntryPoints = (): void =>
  offerToPlugins({
    rxsdr: () => import('./index.js'),
    'rxsdr/node': () => import('./node-exports.js'),
    'rxsdr/testing': () => import('./testing.js'),
  });
