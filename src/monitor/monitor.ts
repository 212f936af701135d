import { isObservable, type Observable } from 'rxjs';
import type { Block } from '../contract/definition.js';
import type { Frame } from '../frames/frame.js';
import type { Flowgraph } from '../graph/flowgraph.js';
import { registryFor } from '../graph/node/prepare.js';
import type { Monitor, ServeOptions } from './start.js';

export interface MonitorOptions extends ServeOptions {
  /** Blocks that the flowgraph may name besides the built-in ones and its plugins'. */
  readonly blocks?: readonly Block[];
}

/**
 * Runs a flowgraph without end and serves the page that shows and steers it. Given a pipe of frames instead, it
 * subscribes, and shows the pipe as one block.
 */
export async function monitor(graph: Flowgraph | Observable<Frame>, options: MonitorOptions = {}): Promise<Monitor> {
  const { blocks = [], ...stated } = options;
  const serving: ServeOptions = { onWarning: (block, message) => console.warn(`${block}: ${message}`), ...stated };
  // Loaded here, so that programs which import `rxsdr/node` for its files do not pay for a server.
  const { startMonitor } = await import('./start.js');
  if (!isObservable(graph)) return startMonitor(graph, await registryFor(graph, blocks), serving);
  const { graphOfPipe } = await import('./pipe-source.js');
  const { flowgraph, source, release } = await graphOfPipe(graph);
  try {
    const served = await startMonitor(flowgraph, await registryFor(flowgraph, [...blocks, source]), serving);
    return { ...served, close: () => served.close().finally(release) };
  } catch (error) {
    release();
    throw error;
  }
}
