/** How long a loop may keep the thread before timers, sockets and signals get their turn. */
export const sliceMs = 10;

/** Lets the event loop turn once. A browser's `setTimeout` would idle for 4 ms each time. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** The promises that a source must see settled before it makes another frame. */
export class Gate {
  private holds: Promise<unknown>[] = [];

  hold(until: Promise<unknown>): void {
    // Whoever waits reports the failure; until then it must not count as unhandled.
    until.catch(() => {});
    this.holds.push(until);
  }

  get closed(): boolean {
    return this.holds.length > 0;
  }

  async opened(): Promise<void> {
    while (this.closed) await Promise.all(this.holds.splice(0));
  }
}
