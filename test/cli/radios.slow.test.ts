import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { until } from '../monitor/support.js';
import { startRxsdr } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';
import { serve } from '../support/radios.js';
import { ramp, writeChain } from '../support/recordings.js';

test('a quiet peer is told of while the run waits, and Ctrl-C keeps the samples that fill no frame', async () => {
  const folder = scratchFolder();
  const { port } = await serve((socket) => socket.write(ramp(3)));
  const blocks = { source: { type: 'tcp-source', port }, sink: { type: 'record', path: 'a.cf32' } };
  const { child, printed, done } = startRxsdr(['run', writeChain(folder, blocks)]);
  onTestFinished(() => void child.kill());
  await until(() => expect(printed.stderr).toMatch(/warning: block `source`: .* has sent nothing for 5 s/));
  child.kill('SIGINT');
  await done;
  expect(readFileSync(join(folder, 'a.cf32'))).toEqual(ramp(3));
});
