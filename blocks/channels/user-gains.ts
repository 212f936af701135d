import { defineBlock, fromDb, InputError, param, perStream } from '../../src/api.js';

export const userGains = defineBlock({
  type: 'user-gains',
  category: 'channel',
  summary: 'Large-scale power gains, which the channel block that follows applies.',
  doc: 'User u gets the power gain d²ᵤ, so that column u of H is scaled by dᵤ. Gives U gains; two such blocks multiply.',
  params: {
    gainsDb: param.numbers({ optional: true, unit: 'dB', min: -200, max: 200, description: 'One gain for each user.' }),
    spreadDb: param.number({
      optional: true,
      unit: 'dB',
      min: 0,
      max: 200,
      usual: [0, 40],
      description: 'Evenly spaced gains over this range, centred on 0 dB, weakest first.',
    }),
    shadowingDb: param.number({
      optional: true,
      unit: 'dB',
      min: 0,
      max: 30,
      description: 'The standard deviation of log-normal gains, drawn for each frame.',
    }),
  },
  needs: ['signal'],
  uses: ['gains'],
  before: ['channel', 'estimate'],
  gives: ['gains'],
  bypass: true,
  check({ gainsDb, spreadDb, shadowingDb }) {
    if ([gainsDb, spreadDb, shadowingDb].filter((value) => value !== undefined).length !== 1) {
      throw new InputError('give exactly one of `gainsDb`, `spreadDb` and `shadowingDb`');
    }
  },
  shape({ streams }, { gainsDb }) {
    if (streams && gainsDb) perStream(gainsDb, streams, 'gainsDb');
  },
  process({ signal, gains }, { params: { gainsDb = 0, spreadDb = 0, shadowingDb }, random }) {
    const users = signal.shape[1];
    const gainOf = (db: number, user: number) => {
      const spread = users > 1 ? spreadDb * (user / (users - 1) - 0.5) : 0;
      return (gains?.[user] ?? 1) * fromDb(db + spread + (shadowingDb ? shadowingDb * random.normal() : 0));
    };
    return { gains: Float32Array.from(perStream(gainsDb, users, 'gainsDb'), gainOf) };
  },
});
