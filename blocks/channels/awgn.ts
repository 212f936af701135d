import { defineBlock, fromDb, InputError, param } from '../../src/api.js';

export const awgn = defineBlock({
  type: 'awgn',
  category: 'channel',
  summary: 'White Gaussian noise.',
  doc: `y = s + n, with n of variance N0 for each complex sample: half in I, half in Q. N0 = Ex/SNR, where Ex is the
frame's \`signalPower\`. With \`reference: antenna\`, N0 = Ex·U/(B·SNR): the SNR at one receive antenna when the channel's
columns have a mean squared norm of 1. N0 is added to the \`noisePower\` that the receiver is told.`,
  params: {
    snrDb: param.number({
      optional: true,
      unit: 'dB',
      min: -150,
      max: 300,
      usual: [-10, 40],
      label: { by: 'reference', cases: { user: 'SNR', antenna: 'SNR at one antenna' } },
      main: true,
      description: 'The signal-to-noise ratio. Give this or `noisePower`.',
    }),
    noisePower: param.number({
      optional: true,
      min: 0,
      max: 1e30,
      usual: [0, 1],
      description: 'N0 itself: a variance, not a deviation.',
    }),
    reference: param.choice(['user', 'antenna'], {
      default: 'user',
      description: "Whether `snrDb` is one user's at the transmitter, or all users' at one antenna.",
    }),
    enabled: param.boolean({ default: true, description: 'False adds no noise, and tells the receiver so.' }),
  },
  needs: ['signal'],
  uses: ['signalPower', 'noisePower', 'channel', 'gains', 'ofdm'],
  before: ['estimate'],
  gives: ['signal', 'noisePower'],
  check({ snrDb, noisePower }) {
    if ((snrDb === undefined) === (noisePower === undefined))
      throw new InputError('give exactly one of `snrDb` and `noisePower`');
  },
  theory({ users, antennas, noisePower, told }, params) {
    const load = params.reference === 'antenna' && antennas ? users / antennas : 1;
    const added = params.noisePower ?? (told.signalPower * load) / fromDb(params.snrDb!);
    return { noisePower: noisePower + added, told: { ...told, noisePower: told.noisePower + added } };
  },
  process({ signal, signalPower, noisePower = 0, channel, gains, ofdm }, { params, kernels, random, warn }) {
    if (gains) warn('`user-gains` has had no effect on the signal, since no channel block follows it');
    if (!params.enabled) return { signal, noisePower };
    let added = params.noisePower;
    if (added === undefined) {
      if (signalPower === undefined)
        throw new InputError('the source does not state its power, so `snrDb` has no meaning; give `noisePower`');
      const users = channel?.shape[2] ?? ofdm?.users;
      const load = params.reference === 'antenna' && users ? users / signal.shape[1] : 1;
      added = (signalPower * load) / fromDb(params.snrDb!);
    }
    return { signal: added ? kernels.addNoise(signal, added, random) : signal, noisePower: noisePower + added };
  },
});
