import { defineBlock, InputError, param } from '../../src/api.js';

/** Entry i is the sample re[i] + j·im[i] of user[i]. */
interface Log {
  re: number[];
  im: number[];
  user: number[];
}

const short = (value: number) => Number(value.toPrecision(6));

export const constellation = defineBlock({
  kind: 'sink',
  type: 'constellation',
  summary: 'Logs the first samples of the estimate, for a scatter plot.',
  doc: 'Gives the lists `re`, `im` and `user`, taking the users in turn. Before an equalizer it logs the signal, and `user` is the stream.',
  params: {
    points: param.integer({
      default: 2000,
      min: 1,
      max: 1e6,
      usual: [100, 10_000],
      description: 'The most samples to keep.',
    }),
    user: param.integer({ optional: true, min: 0, description: 'Logs only this user, counted from 0.' }),
  },
  needs: [],
  uses: ['estimate', 'signal'],
  shape({ users = Infinity, streams = Infinity }, { user = 0 }) {
    if (user >= Math.max(users, streams)) throw new InputError(`there is no user ${user}; they are counted from 0`);
  },
  shows: { title: 'Constellations', plot: 'constellation' },
  start: (): Log => ({ re: [], im: [], user: [] }),
  add(log, { estimate, signal }, { params }) {
    const samples = estimate ?? signal;
    if (!samples) throw new InputError('the frames have neither an estimate nor a signal');
    const [carriers, users, length] = samples.shape;
    const [first, last] = params.user === undefined ? [0, users - 1] : [params.user, params.user];
    if (last >= users) throw new InputError(`there is no user ${last} among ${users}; they are counted from 0`);
    for (let time = 0; time < length; time++) {
      for (let carrier = 0; carrier < carriers; carrier++) {
        for (let user = first; user <= last; user++) {
          if (log.re.length >= params.points) return;
          const i = (carrier * users + user) * length + time;
          log.re.push(short(samples.re[i]));
          log.im.push(short(samples.im[i]));
          log.user.push(user);
        }
      }
    }
  },
  merge(earlier, later, { points }) {
    if (earlier.re.length >= points) return earlier;
    const joined = (key: keyof Log) => earlier[key].concat(later[key]).slice(0, points);
    return { re: joined('re'), im: joined('im'), user: joined('user') };
  },
  result: (log) => log,
});
