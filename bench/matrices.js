// The plugins of docs/matrices.md, exactly as printed there, against the built-in blocks.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { alternate, beside, median, printTable, rateText, timeRxsdr } from './measure.js';
import { mimo } from './workloads.js';

export async function matrices({ seconds, rounds }) {
  const manual = readFileSync(beside('../docs/matrices.md'), 'utf8');
  const folder = mkdtempSync(join(tmpdir(), 'rxsdr-bench-'));
  const link = (type) => mimo(type, 128, { users: 96 }, 10);
  const rows = [];
  try {
    for (const type of ['lmmse', 'nope']) {
      const file = join(folder, `my-${type}.ts`);
      writeFileSync(file, manual.split(`file=my-${type}.ts\n`)[1].split('```')[0]);
      const [builtIn, plugin] = await alternate(
        rounds,
        () => timeRxsdr({ flowgraph: link(type), seconds }),
        () => timeRxsdr({ flowgraph: { ...link(`my-${type}`), plugins: [file] }, seconds }),
      );
      const ratio = median(builtIn.map((run, i) => run.symbolsPerSecond / plugin[i].symbolsPerSecond));
      rows.push([type, rateText(builtIn), rateText(plugin), ratio.toFixed(2)]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  printTable('A link at 128×96, in millions of symbols a second', ['block', 'built in', 'plugin', 'time ratio'], rows);
}
