import { setFlagsFromString } from 'node:v8';

/** A later V8 may have dropped the flags, and would complain on standard error. */
const newestTestedV8 = 13;

const holdHeap = () => setFlagsFromString('--semi-space-growth-factor=1 --heap-growing-percent=50');

/**
 * A run keeps nothing of its frames, but V8 takes their steady flow as a reason to give each thread some 50 MB more for
 * garbage. This holds the heap near its size at the start. The flags are the whole process's, so only commands set them.
 */
export function keepHeapSteady(): void {
  if (Number.parseInt(process.versions.v8) > newestTestedV8) return;
  holdHeap();
  // Starting a thread resets the growth factor.
  process.on('worker', (worker) => worker.once('online', holdHeap));
}
