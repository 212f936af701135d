import { defineBlock, fromDb, param } from '../../src/api.js';

const errorDb = (description: string, injected?: number) =>
  param.number({ default: 0, unit: 'dB', min: -100, max: 100, usual: [-20, 20], description, injected });

export const mismatch = defineBlock({
  type: 'mismatch',
  category: 'impairment',
  summary: 'Tells the receiver a wrong signal power or noise power.',
  doc: `The receiver is told Ex·10^(signalPowerDb/10) and N0·10^(noisePowerDb/10). The samples do not change. It stands
after \`awgn\`, which would otherwise set the noise from the wrong Ex. Where the source states no power, Ex is 1.
Injected with no parameter, it overstates N0 by 10 dB.`,
  params: {
    signalPowerDb: errorDb('How far the believed Ex lies above the true one.'),
    noisePowerDb: errorDb('How far the believed N0 lies above the true one.', 10),
  },
  needs: ['noisePower'],
  uses: ['signalPower'],
  before: ['estimate'],
  gives: ['signalPower', 'noisePower'],
  bypass: true,
  theory: ({ told }, params) => ({
    told: {
      signalPower: told.signalPower * fromDb(params.signalPowerDb),
      noisePower: told.noisePower * fromDb(params.noisePowerDb),
    },
  }),
  process: ({ signalPower = 1, noisePower }, { params }) => ({
    signalPower: signalPower * fromDb(params.signalPowerDb),
    noisePower: noisePower * fromDb(params.noisePowerDb),
  }),
});
