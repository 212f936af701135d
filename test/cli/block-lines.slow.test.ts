import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture } from '../formats/arrays/support.js';
import { rxsdr, rxsdrJson } from '../support/cli.js';
import { lacksPython, scratchFolder } from '../support/machine.js';
import { ramp, runPython } from '../support/recordings.js';

const script = `
import h5py, numpy as np
H, x = np.random.default_rng(1).normal(size=(5, 4, 3)) * 1j, np.full((5, 3), (1 + 1j) / 2 ** 0.5)
np.savez('link', H=H, x=x, y=np.einsum('nbu,nu->nb', H, x))
np.save('pairs', np.arange(12, dtype='i2'))
with h5py.File('parts.h5', 'w') as f: f['g/H_r'], f['g/H_i'] = H.real, H.imag`;

const cases = [
  ['odd, name: #1.csv', [], [1, 1, 3]],
  ['square.csv', [], [1, 3, 3]],
  ['pairs.npy', [], [1, 1, 6]],
  ['raw.bin', ['--format', 'cf32_le', '--channels', '2'], [1, 2, 4]],
  ['link.npz', [], [5, 4, 1]],
  ['parts.h5', [], [5, 4, 1], 3],
  ['octave.txt', [], [5, 2, 1], 1],
];

test.skipIf(lacksPython('h5py'))(
  'the line that `inspect` prints runs as it is',
  async () => {
    const cwd = scratchFolder();
    runPython(script, cwd);
    writeFileSync(join(cwd, 'odd, name: #1.csv'), 'time,I,Q\n0,1,2\n0.5,3,4\n1,5,6\n');
    writeFileSync(join(cwd, 'square.csv'), '1+2i,3,4\n'.repeat(3));
    writeFileSync(join(cwd, 'raw.bin'), ramp(8));
    copyFileSync(fixture('octave.txt'), join(cwd, 'octave.txt'));
    for (const [name, flags, shape, users] of cases) {
      const { stdout } = await rxsdr(['inspect', name, ...flags], { cwd });
      const [, line] = /In a flowgraph:\n(.*)/.exec(stdout);
      const blocks = [line, '  out: { type: save, path: out.npz }'];
      if (users) blocks.push(`  tx: { type: symbols, users: ${users}, length: 1 }`);
      const chain = users ? 'tx -> channel -> out' : 'source -> out';
      const graph = `version: 1\nblocks:\n${blocks.join('\n')}\nconnect: [${chain}]\nstop: { frames: 5 }\n`;
      writeFileSync(join(cwd, 'graph.yaml'), graph);
      await rxsdrJson(['run', 'graph.yaml', '--workers', '1'], { cwd });
      const { variables } = await rxsdrJson(['inspect', 'out.npz'], { cwd });
      expect(variables.find((variable) => variable.name === 'y').shape, line).toEqual(shape);
    }
  },
  120_000,
);
