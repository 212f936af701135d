import { defineBlock, toDb } from '../../src/api.js';

interface Tally {
  /** For each name, the sum of its values and the number of frames that had one. */
  sums: Record<string, [sum: number, frames: number]>;
}

function addTo({ sums }: Tally, name: string, sum: number, frames: number): void {
  sums[name] = [(sums[name]?.[0] ?? 0) + sum, (sums[name]?.[1] ?? 0) + frames];
}

export const findings = defineBlock({
  kind: 'sink',
  type: 'findings',
  summary: 'What a self-tuning receiver has found, such as powers and interferers, averaged over the frames.',
  doc: `Gives the mean of each number in the field \`findings\`. A name that ends in \`Power\` is averaged as a
linear power and given in dB, as \`…PowerDb\`, which is null for no power at all. From \`nope-ep\` come \`signalPowerDb\` (Ex),
\`noisePowerDb\` (N0), \`interferers\` (for each carrier) and \`interferencePowerDb\` (for each sample, like N0).`,
  needs: ['findings'],
  shows: { title: 'What the receiver found' },
  start: (): Tally => ({ sums: {} }),
  add(tally, frame) {
    for (const [name, value] of Object.entries(frame.findings)) addTo(tally, name, value, 1);
  },
  merge(earlier, later) {
    for (const [name, [sum, frames]] of Object.entries(later.sums)) addTo(earlier, name, sum, frames);
    return earlier;
  },
  result({ sums }) {
    const result: Record<string, number | null> = {};
    for (const [name, [sum, count]] of Object.entries(sums)) {
      if (name.endsWith('Power')) result[`${name}Db`] = sum > 0 ? toDb(sum / count) : null;
      else result[name] = sum / count;
    }
    return result;
  },
});
