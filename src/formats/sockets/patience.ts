// A peer may go quiet without closing, as when its host reboots.
import { pause, type StreamContext } from '../iq/read-frames.js';

export const noticeSeconds = 5;

export interface Patience {
  /** How long a peer may be quiet before the run fails; for ever if 0 or absent. */
  readonly timeoutSeconds?: number;
}

/** Whether `promise` settles within that time. */
export function settlesWithin(promise: Promise<unknown>, seconds: number, signal?: AbortSignal): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const end = (outcome: () => void) => () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      outcome();
    };
    const [settled, abort] = [end(() => resolve(true)), end(() => reject(signal?.reason))];
    const timer =
      seconds < Infinity
        ? setTimeout(
            end(() => resolve(false)),
            seconds * 1000,
          )
        : undefined;
    promise.then(settled, settled);
    if (signal?.aborted) abort();
    else signal?.addEventListener('abort', abort);
  });
}

/** Waits for a peer, of which `complaint` is said if it takes long: "X has sent nothing". */
export async function patiently<T>(
  promise: Promise<T>,
  complaint: string,
  { timeoutSeconds }: Patience,
  { signal, warn }: StreamContext,
  waited = 0,
): Promise<T> {
  const limit = timeoutSeconds || Infinity;
  if (await settlesWithin(promise, Math.min(limit, noticeSeconds) - waited, signal)) return promise;
  if (limit > noticeSeconds) {
    warn?.(`${complaint} for ${noticeSeconds} s; still waiting`);
    if (await settlesWithin(promise, limit - noticeSeconds, signal)) return promise;
  }
  throw new Error(
    `${complaint} for ${limit} s; if such pauses are to be expected, raise \`timeoutSeconds\`, or set it to 0`,
  );
}

/** The pieces that `peer` sends. After `pauseSeconds` without one comes a `pause`. The caller closes their source. */
export async function* watched<T>(
  pieces: AsyncIterator<T>,
  peer: string,
  options: Patience & { readonly pauseSeconds?: number },
  context: StreamContext,
): AsyncGenerator<T | typeof pause> {
  const pauseSeconds = Math.min(options.pauseSeconds ?? 0, options.timeoutSeconds || Infinity);
  for (;;) {
    const next = pieces.next();
    if (pauseSeconds && !(await settlesWithin(next, pauseSeconds, context.signal))) yield pause;
    const { done, value } = await patiently(next, `${peer} has sent nothing`, options, context, pauseSeconds);
    if (done) return;
    yield value;
  }
}
