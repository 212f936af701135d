import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect } from 'vitest';
import { complexArray } from '../../src/frames/complex-array.js';
import { openRecording } from '../../src/formats/recording/open.js';
import { python } from './machine.js';

export const sha512 = (bytes) => createHash('sha512').update(bytes).digest('hex');

export const floatBytes = (values) => Buffer.from(Float32Array.from(values).buffer);

/** cf32_le bytes of the samples n − jn, for n from `first`. */
export const ramp = (count, first = 1) => floatBytes(counting(count, first).flatMap((n) => [n, -n]));

export const counting = (count, first = 1) => Array.from({ length: count }, (_, i) => first + i);

/** A frame's signal from one list for each channel. */
export const signalOf = (re, im = re.map((row) => row.map(() => 0))) =>
  complexArray([1, re.length, re[0].length], re.flat(), im.flat());

/** Joins frames: `re[channel][time]`, `im` likewise, and each frame's length. */
export async function joined(signals) {
  const result = { re: [], im: [], lengths: [] };
  for await (const signal of signals) {
    const [, channels, length] = signal.shape;
    result.lengths.push(length);
    for (const plane of ['re', 'im']) {
      for (let channel = 0; channel < channels; channel++) {
        const row = (result[plane][channel] ??= []);
        for (let time = 0; time < length; time++) row.push(signal[plane][channel * length + time]);
      }
    }
  }
  return result;
}

/** All of a recording, with the warnings from opening and from reading it. */
export async function readAll(path, { length = 4096, ...options } = {}) {
  const recording = await openRecording(path, options);
  const warnings = [...recording.warnings];
  const samples = await joined(recording.frames(length, { warn: (message) => warnings.push(message) }));
  return { ...recording, ...samples, warnings };
}

export const metadata = (global = {}, rest = {}) => ({
  global: { 'core:datatype': 'cf32_le', 'core:version': '1.2.0', ...global },
  captures: [],
  annotations: [],
  ...rest,
});

/** Writes a SigMF pair, without the data file if `data` is undefined, and returns the metadata's path. */
export function writePair(folder, name, meta, data) {
  const path = join(folder, `${name}.sigmf-meta`);
  writeFileSync(path, meta instanceof Uint8Array || typeof meta === 'string' ? meta : JSON.stringify(meta));
  if (data) writeFileSync(join(folder, `${name}.sigmf-data`), data);
  return path;
}

export const runPython = (script, cwd) =>
  execFileSync(python, ['-c', script], { cwd, encoding: 'utf8', maxBuffer: 2 ** 26 });

/** For `rejects.toMatchObject`. */
export const inputError = (pattern) => ({ name: 'InputError', message: expect.stringMatching(pattern) });

/** A loopback port that was free a moment ago. */
export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Writes a flowgraph of the blocks in a row, and returns its path. */
export function writeChain(folder, blocks, more = {}) {
  const path = join(folder, `${Object.keys(blocks).join('-')}.json`);
  writeFileSync(path, JSON.stringify({ version: 1, blocks, connect: [Object.keys(blocks).join(' -> ')], ...more }));
  return path;
}
