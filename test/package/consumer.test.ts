import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/cli.js';
import { printedBy, projectWithRxsdr, tsc } from '../support/installed.js';

test('a strict TypeScript program compiles against the built declarations, and runs', async () => {
  const folder = projectWithRxsdr();
  cpSync(join(root, 'test/fixtures/consumer'), folder, { recursive: true });
  expect(await printedBy([tsc], folder)).toBe('');
  expect(await printedBy(['main.js'], folder)).toBe('ok\n');
});
