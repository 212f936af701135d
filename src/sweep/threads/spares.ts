// Threads outlive their run for a moment, so that a search which makes many runs starts them once.
import { Thread, type PluginSet } from './thread.js';

const spareMs = 5000;
const spares = new Map<Thread, { readonly code: unknown; readonly timer: NodeJS.Timeout }>();

/** `code` stands for one loading of the plugins: a thread that loaded them at another time may hold other code. */
export function takeSpare(code: unknown): Thread | undefined {
  for (const [thread, spare] of spares) {
    if (spare.code !== code || !thread.alive) continue;
    clearTimeout(spare.timer);
    spares.delete(thread);
    thread.held = true;
    return thread;
  }
  return undefined;
}

export const takeThread = (code: unknown, plugins: PluginSet): Thread => takeSpare(code) ?? new Thread(plugins);

export function keepSpare(thread: Thread, code: unknown): void {
  thread.onRoom = thread.onCrash = () => {};
  thread.held = false;
  const retire = () => {
    spares.delete(thread);
    void thread.end();
  };
  spares.set(thread, { code, timer: setTimeout(retire, spareMs).unref() });
}
