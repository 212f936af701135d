import type { Answers, Command, Place, Update, Watch } from '../../protocol.js';
import type { Example } from '../../tab/messages.js';

export interface Listener {
  readonly onUpdate: (update: Update) => void;
  /** Until the next update, the engine does not answer. */
  readonly onTrouble: (message: string) => void;
}

/** What runs the flowgraph: a server, or a worker in this tab. */
export interface Engine {
  readonly place: Place;
  /** Throws the engine's reason for a refusal. */
  send<C extends Command>(command: C, request?: object): Promise<Answers[C]>;
  /** Returns the function that ends the watch. */
  watch(watch: Watch, listener: Listener): () => void;
  /** What only a tab can do. */
  readonly tab?: {
    readonly examples: readonly Example[];
    readonly licences: string;
    /** Makes files readable by their names. */
    hold(files: readonly File[]): void;
    /** Ends the worker, and starts another on the last flowgraph that gave a frame. */
    restart(): void;
  };
}
