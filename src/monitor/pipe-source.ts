// A hand-written pipe as the source of a flowgraph. The pipe waits for the monitor, so pause and step hold it too.
import { addAbortSignal, PassThrough } from 'node:stream';
import { tap, type Observable } from 'rxjs';
import { defineBlock } from '../define/define-block.js';
import type { Block } from '../contract/definition.js';
import { InputError } from '../base/errors.js';
import type { AnyFrame, Field, Fields, Frame } from '../frames/frame.js';
import { paced } from '../pipes/consumers.js';
import type { Flowgraph } from '../graph/flowgraph.js';
import { sinkTypeFor } from '../roles.js';

function subscribe(frames: Observable<Frame>): PassThrough {
  const stream = new PassThrough({ objectMode: true, highWaterMark: 1 });
  const subscription = frames
    .pipe(paced((frame) => new Promise((taken) => stream.write(frame, taken))))
    .subscribe({ error: (error: Error) => stream.destroy(error), complete: () => stream.end() });
  // A failure is thrown at whoever reads next.
  return stream.on('error', () => {}).once('close', () => subscription.unsubscribe());
}

export interface PipeGraph {
  readonly flowgraph: Flowgraph;
  readonly source: Block;
  /** Unsubscribes from the pipe, if no graph has taken it over. */
  release(): void;
}

/** Waits for the pipe's first frame, which tells what fields it gives. A reset subscribes to the pipe again. */
export async function graphOfPipe(frames: Observable<Frame>): Promise<PipeGraph> {
  let unread: PassThrough | undefined;
  const release = () => void unread?.destroy();
  const first = await new Promise<AnyFrame | void>((next, error) => {
    unread = subscribe(frames.pipe(tap<Frame>({ next, error, complete: next })));
  });
  if (!first?.signal && !first?.estimate) {
    release();
    throw new InputError('the pipe gives no frame with a signal or an estimate; leave out its sink');
  }
  const source = defineBlock({
    kind: 'source',
    type: 'pipe',
    summary: "The frames of the program's own pipe.",
    gives: Object.keys(first).filter((key) => key !== 'index' && first[key as Field] !== undefined) as Field[],
    stream({ signal }): AsyncIterable<Fields> {
      const stream = unread ?? subscribe(frames);
      unread = undefined;
      return addAbortSignal(signal, stream);
    },
  });
  const sink = sinkTypeFor((field) => first[field] !== undefined);
  const blocks = { pipe: { type: 'pipe' }, [sink]: { type: sink } };
  return { flowgraph: { name: 'Pipe', blocks, connect: [`pipe -> ${sink}`] }, source, release };
}
