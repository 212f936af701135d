import { defineBlock, limits, param, type Block } from '../../../src/api.js';
import { DelayLine, delayLineParts, type DelayLineBlock } from '../shared/delay-line.js';
import { delaysInSeconds, profileParams } from '../shared/profile.js';
import { receivedShape } from '../shared/propagate.js';
import { correlationRoot, drawTdl } from './fading.js';
import { tdlModels, tdlProfiles } from './tables.js';

const params = {
  model: param.choice(tdlModels, { default: 'A', description: 'The table of taps.' }),
  antennas: param.integer({ min: 1, max: limits.antennas, usual: [1, 64], description: 'B, the receive antennas.' }),
  ...profileParams,
  dopplerHz: param.number({
    default: 0,
    unit: 'Hz',
    min: 0,
    max: 1e6,
    usual: [0, 1000],
    description: 'The largest Doppler shift.',
  }),
  correlation: param.number({
    default: 0,
    min: 0,
    max: 1,
    words: { low: 0, medium: 0.9, high: 0.9 },
    description:
      "α, between the array's two ends. Or a level of TS 38.104's uplink: `low` is 0, and `medium` and `high` are 0.9.",
  }),
};

export const tdl = defineBlock({
  type: 'tdl',
  summary: "3GPP's tapped delay lines, drawn afresh for each burst.",
  doc: `H[k] = Σₙ hₙ·exp(−2πj·fₖτₙ), with the delays and powers of TR 38.901 (A to E) or TS 38.104 (A30, B100, C300). Each tap is Gaussian,
with Clarke's Doppler spectrum; D and E add a line of sight at 0.7 of the largest shift. Antennas i and j correlate by α^(((i − j)/(B − 1))²), and
users are independent. A column's squared norm is 1 on average. Takes K×U×T, and gives K×B×T and the \`channel\` at the frame's start; on time
samples it gives no \`channel\`.`,
  params,
  ...delayLineParts,
  check: ({ model, delaySpreadNs }) => void delaysInSeconds(tdlProfiles[model], delaySpreadNs),
  shape: (input, { antennas }) => receivedShape(input, antennas),
  setup({ params: { model, antennas, delaySpreadNs, subcarrierSpacingHz: spacingHz, dopplerHz, correlation } }) {
    const line = new DelayLine(delaysInSeconds(tdlProfiles[model], delaySpreadNs), { antennas, spacingHz, dopplerHz });
    return { line, root: correlation ? correlationRoot(correlation, antennas) : undefined };
  },
  begin(frame, context) {
    const {
      params: stated,
      state: { line, root },
      kernels,
      random,
    } = context;
    const link = { ...stated, profile: tdlProfiles[stated.model], users: frame.signal.shape[1], root };
    return line.begin(frame, (seconds) => drawTdl({ ...link, seconds }, kernels, random), context);
  },
  process: (frame, { carry: passage, last }) => passage(frame, last),
}) as Block as DelayLineBlock<typeof params>;
