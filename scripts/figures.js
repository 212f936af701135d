// Draws the NOPE paper's three figures with the command line, into docs/images or the folder that is given.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const folder = process.argv[2] ?? fromRoot('docs/images');
const figure = (number) => join(folder, `figure-${number}.svg`);
const rxsdr = (...args) =>
  execFileSync(process.execPath, [fromRoot('dist/cli.js'), ...args], { stdio: ['ignore', 'inherit', 'inherit'] });

rxsdr('theory', 'max-ratio', '--loss-db', '1', '--rate', '1.5', '--plot', figure(1));
rxsdr('theory', 'rates', '--ratio', '0.3', '--plot', figure(2));

const scratch = mkdtempSync(join(tmpdir(), 'rxsdr-figures-'));
try {
  rxsdr('run', fromRoot('flowgraphs/nope-vs-lmmse.yaml'), '--set', 'stop.frames=20000', '--out', scratch);
  copyFileSync(join(scratch, 'plot-ser-ser.svg'), figure(3));
  console.error(`Wrote ${figure(3)}`);
} finally {
  rmSync(scratch, { recursive: true });
}
