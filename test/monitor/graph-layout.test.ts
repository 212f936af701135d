import { expect, test } from 'vitest';
import { layOut } from '../../src/monitor/page/graph-layout.js';

const chain = Array.from({ length: 14 }, (_, i) => ({ name: `b${i}`, inputs: i ? [`b${i - 1}`] : [] }));
const branches = ['constructor', 'second', 'third'].map((name) => ({ name, inputs: ['b13'] }));
const blocks = [...chain, ...branches, { name: 'sink', inputs: branches.map(({ name }) => name) }];

test.each([900, 1400, 4000, undefined])('with room for %s, every edge is drawn and no blocks overlap', (room) => {
  const { width, box, centres, edges } = layOut(blocks, room);
  expect(width).toBeLessThan(1.2 * (room ?? 400));
  expect(edges).toHaveLength(13 + 3 + 3);
  const places = blocks.map(({ name }) => centres.get(name));
  for (const [i, a] of places.entries()) {
    for (const b of places.slice(i + 1))
      expect(Math.abs(a.x - b.x) >= box.width || Math.abs(a.y - b.y) >= box.height).toBe(true);
  }
});
