import { defineBlock, modulations, param } from '../../src/api.js';
import { withoutPhases } from './shared/phases.js';

export const ofdmPhaseTracker = defineBlock({
  type: 'ofdm-phase-tracker',
  category: 'ofdm',
  summary: "Removes each user's common phase from every OFDM symbol.",
  doc: `y = HΦx + n, where the diagonal Φ holds the users' phases in one symbol, and the pilots give Φ by least squares.
The block turns y back by the users' mean phase, and then adds H(Φ⁻¹ − I)x̂ for what is left of Φ, with the unbiased
L-MMSE x̂. So it stands before the equalizers and serves them all. K×B×T in and out. It does not follow a sampling clock's
drift.`,
  params: {
    modulation: param.choice(modulations, {
      optional: true,
      description: 'If given, decisions on the data subcarriers refine what the pilots say.',
    }),
  },
  needs: ['signal', 'channel', 'pilots', 'pilotChannel', 'ofdm', 'signalPower', 'noisePower'],
  before: ['estimate'],
  gives: ['signal'],
  drops: ['pilots', 'pilotChannel'],
  bypass: true,
  process: (frame, { params, kernels }) => ({ signal: withoutPhases(frame, params.modulation, kernels) }),
});
