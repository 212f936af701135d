import { defineBlock, fromDb, holdDraws, InputError, param, perStream, toDb } from '../../src/api.js';

const maxGainDb = 200;

const spreadAt = (spreadDb: number, user: number, users: number) =>
  users > 1 ? spreadDb * (user / (users - 1) - 0.5) : 0;

export const userGains = defineBlock({
  type: 'user-gains',
  category: 'channel',
  summary: 'Large-scale power gains, which the channel block that follows applies.',
  doc: `User u gets the power gain d²ᵤ, so that column u of H is scaled by dᵤ. Gives U gains; two such blocks multiply.

With \`cellRadiusM\`, each frame drops the users uniformly on the ring from \`minDistanceM\` to the radius R. At the distance r,
d² = (R/r)^α, so the noise block's SNR is that of a user at the cell's edge. \`shadowingDb\` may be added to a drop.

Power control then takes the fraction \`powerControl\` of this block's gain in dB away, but no more than \`controlRangeDb\`.`,
  params: {
    gainsDb: param.numbers({
      optional: true,
      unit: 'dB',
      min: -maxGainDb,
      max: maxGainDb,
      description: 'One gain for each user.',
    }),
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
    cellRadiusM: param.number({
      optional: true,
      unit: 'm',
      min: 0.001,
      max: 1e8,
      usual: [50, 1000],
      description: 'R: drops the users in a cell of this radius.',
    }),
    minDistanceM: param.number({
      default: 10,
      unit: 'm',
      min: 0.001,
      max: 1e8,
      usual: [1, 50],
      description: 'In a cell, the nearest that a user comes.',
    }),
    pathLossExponent: param.number({
      default: 3.5,
      min: 0,
      max: 10,
      usual: [2, 4],
      description: 'In a cell, α: 2 in free space, 3 to 4 in a town.',
    }),
    powerControl: param.number({
      default: 0,
      min: 0,
      max: 1,
      description: 'The fraction of each gain that its user makes up for: 0 is off, and 1 brings all to 0 dB.',
    }),
    controlRangeDb: param.number({
      optional: true,
      unit: 'dB',
      min: 0,
      max: 400,
      usual: [0, 60],
      description: 'The most by which a user can raise or lower its power; by default there is no limit.',
    }),
  },
  needs: ['signal'],
  uses: ['gains'],
  before: ['channel', 'estimate'],
  gives: ['gains'],
  bypass: true,
  check({ gainsDb, spreadDb, shadowingDb, cellRadiusM, minDistanceM, pathLossExponent }) {
    if ([gainsDb, spreadDb, cellRadiusM ?? shadowingDb].filter((value) => value !== undefined).length !== 1) {
      throw new InputError('give exactly one of `gainsDb`, `spreadDb`, `shadowingDb` and `cellRadiusM`');
    }
    if (cellRadiusM === undefined) return;
    if (minDistanceM > cellRadiusM) {
      throw new InputError(`\`minDistanceM\` is ${minDistanceM}, beyond the cell's radius of ${cellRadiusM}; lower it`);
    }
    if (pathLossExponent * toDb(cellRadiusM / minDistanceM) > maxGainDb) {
      throw new InputError(`the nearest user would be over ${maxGainDb} dB above the farthest; raise \`minDistanceM\``);
    }
  },
  shape({ streams }, { gainsDb }) {
    if (streams && gainsDb) perStream(gainsDb, streams, 'gainsDb');
  },
  theory(link, { gainsDb = 0, spreadDb = 0, shadowingDb, cellRadiusM, powerControl }) {
    if (link.antennas || shadowingDb !== undefined || cellRadiusM !== undefined || powerControl) return undefined;
    const listed = perStream(gainsDb, link.users, 'gainsDb');
    const totalDb = (db: number, user: number) =>
      spreadAt(spreadDb, user, link.users) + db + (link.gainsDb?.[user] ?? 0);
    return { gainsDb: Array.from(listed, totalDb) };
  },
  process({ signal, gains, streamStart }, { params, random }) {
    holdDraws({ streamStart }, random);
    const { gainsDb = 0, spreadDb = 0, shadowingDb, cellRadiusM, powerControl, controlRangeDb = Infinity } = params;
    const users = signal.shape[1];
    const pathGainDb = (radius: number) => {
      const hole = (params.minDistanceM / radius) ** 2;
      return (-params.pathLossExponent / 2) * toDb(hole + (1 - hole) * random.uniform());
    };
    // All places are drawn before any shadowing, so that adding shadowing moves nobody.
    const placed = perStream(gainsDb, users, 'gainsDb').map((db, user) =>
      cellRadiusM ? pathGainDb(cellRadiusM) : db + spreadAt(spreadDb, user, users),
    );
    const gainOf = (placedDb: number, user: number) => {
      const db = placedDb + (shadowingDb ? shadowingDb * random.normal() : 0);
      const controlDb = Math.max(-controlRangeDb, Math.min(controlRangeDb, powerControl * db));
      return (gains?.[user] ?? 1) * fromDb(db - controlDb);
    };
    return { gains: Float32Array.from(placed, gainOf) };
  },
});
