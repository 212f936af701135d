import { defineBlock, param } from '../../src/api.js';

export const ofdmBursts = defineBlock({
  kind: 'sink',
  type: 'ofdm-bursts',
  category: 'ofdm',
  summary: 'Counts the bursts that `ofdm-sync` found and missed.',
  doc: `Gives \`found\`, \`missed\` and, for the first bursts, the lists \`starts\` (samples from the start of the stream) and
\`cyclesPerSample\` (carrier offsets). Only a simulation knows of a missed burst.`,
  params: {
    listed: param.integer({ default: 20, min: 0, max: 1e6, usual: [0, 100], description: 'The most bursts to list.' }),
  },
  needs: ['burst'],
  // Sync before it is stateful already, so a `merge` would never be called.
  keepsFrames: false,
  start: () => ({ found: 0, missed: 0, starts: [] as number[], cyclesPerSample: [] as number[] }),
  add(tally, { burst }, { params }) {
    tally[burst ? 'found' : 'missed']++;
    if (!burst || tally.found > params.listed) return;
    tally.starts.push(burst.start);
    tally.cyclesPerSample.push(burst.cyclesPerSample);
  },
  result: (tally) => tally,
});
