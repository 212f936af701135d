const reason = new DOMException('the run is over', 'AbortError');

/** An `AbortController` that makes its signal only when asked. Few blocks ask, and a signal costs more than a short shard. */
export class LazyAbort {
  private controller?: AbortController;
  private aborted = false;

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.aborted) this.controller.abort(reason);
    return this.controller.signal;
  }

  abort(): void {
    this.aborted = true;
    this.controller?.abort(reason);
  }
}
