import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { rxsdr, rxsdrJson } from '../support/cli.js';

const types = allBlocks.definitions.map(({ type }) => type);

test('the catalogue lists every block once, as text and as JSON', async () => {
  const { stdout } = await rxsdr(['blocks']);
  expect([...stdout.matchAll(/^ {2}(\S+)/gm)].map(([, type]) => type).sort()).toEqual(types);
  expect((await rxsdrJson(['blocks'])).map(({ type }) => type)).toEqual(types);
});

test("a block's page has its equation, parameters and fields", async () => {
  const { stdout } = await rxsdr(['blocks', 'Rayleigh']);
  for (const part of ['y = Hx', 'antennas: integer, 1 to 4096; required', 'default 0', 'Gives: signal, channel']) {
    expect(stdout).toContain(part);
  }
});

test('an unknown type gets the nearest one', async () => {
  expect(await rxsdr(['blocks', 'raleigh'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('`rayleigh`?'),
  });
});
