import { defineBlock, fromDb, holdDraws, param, perStream } from '../../src/api.js';
import { impairment } from './shared/levels.js';

export const csiError = defineBlock({
  ...impairment,
  type: 'csi-error',
  summary: 'An error in the channel that the receiver believes.',
  doc: `Ĥ = H + E, where user u's column of E is Gaussian with a mean squared norm of 10^(nmseDb/10)·‖hᵤ‖², and ‖hᵤ‖² is
averaged over the frame's carriers. The signal is left as it was, and the receiver is not told of the error.`,
  params: {
    nmseDb: param.numbers({
      default: -20,
      unit: 'dB',
      min: -300,
      max: 60,
      usual: [-40, 0],
      description: "The error's power over the channel's: one value, or one for each user.",
    }),
  },
  needs: ['channel'],
  gives: ['channel'],
  shape({ users }, { nmseDb }) {
    if (users) perStream(nmseDb, users, 'nmseDb');
  },
  process({ channel, streamStart }, { params, kernels, random }) {
    holdDraws({ streamStart }, random);
    const [carriers, antennas, users] = channel.shape;
    const energies = kernels.columnEnergies({ ...channel, shape: [1, carriers * antennas, users] });
    const nmseDb = perStream(params.nmseDb, users, 'nmseDb');
    const deviations = energies.map((energy, user) =>
      Math.sqrt((energy * fromDb(nmseDb[user])) / (carriers * antennas)),
    );
    return {
      channel: kernels.add(channel, kernels.scaleColumns(kernels.gaussian(channel.shape, 1, random), deviations)),
    };
  },
});
