import fc from 'fast-check';
import { expect } from 'vitest';

export const edits = (size) =>
  fc.array(
    fc.record({
      at: fc.noBias(fc.nat(size - 1)),
      removed: fc.constantFrom('as many', 'as many', 'as many', 0, 3),
      bytes: fc.oneof(
        fc.uint8Array({ minLength: 1, maxLength: 2 }),
        fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], [0x39]),
      ),
    }),
    { minLength: 1, maxLength: 3 },
  );

export const edit = (file, { at, removed, bytes }) =>
  Buffer.concat([
    file.subarray(0, at),
    Buffer.from(bytes),
    file.subarray(at + (removed === 'as many' ? bytes.length : removed)),
  ]);

/** Holds one reading of a small file to two seconds of CPU time and 256 MiB more memory. */
export async function withinCaps(task) {
  const [time, peakKib] = [process.cpuUsage(), process.resourceUsage().maxRSS];
  const outcome = await task();
  const { user, system } = process.cpuUsage(time);
  expect((user + system) / 1e6).toBeLessThan(2);
  expect(process.resourceUsage().maxRSS - peakKib).toBeLessThan(2 ** 18);
  return outcome;
}
