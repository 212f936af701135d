import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { resultsTable } from '../../src/report/table.js';

const flowgraph = { blocks: { ser: { type: 'errors' }, evm: { type: 'evm' }, log: { type: 'constellation' } } };
const tableOf = ({ points }) => resultsTable({ points, flowgraph }, allBlocks);
const point = (snrDb, frames, stoppedBy, sinks) => ({ params: { 'noise.snrDb': snrDb }, frames, stoppedBy, sinks });
const errors = (symbolErrors, ser, serInterval) => ({
  ser: { zf: { symbolErrors, ser, serInterval, ber: ser / 2, berInterval: serInterval, mse: 0.25 } },
});

test('no error shows as a bound, and a point that was not run as no number', () => {
  const points = [
    point(0, 50, 'errors', errors(120, 0.1, [0.08, 0.125])),
    point(10, 400, null, errors(0, 0, [0, 0.0092])),
    point(20, 0, null, {}),
  ];
  expect(tableOf({ points }).split('\n')).toEqual([
    'noise.snrDb  ser       SER        95% interval       BER     MSE  errors  frames  stopped by',
    '          0  zf    1.00e-1  8.00e-2 .. 1.25e-1   5.00e-2  0.2500     120      50  errors',
    '         10  zf   <9.20e-3        0 .. 9.20e-3  <9.20e-3  0.2500       0     400  unfinished',
    '         20  -           -                   -         -       -       -       0  not run',
  ]);
});

test('any sink shows its single figures, and a log alone leaves the frames', () => {
  const log = { log: { zf: { re: [1], im: [2] } } };
  const evm = { evm: { zf: { evmDb: -12.3456, perUser: {} } } };
  expect(tableOf({ points: [point(3, 9, 'end', { ...log, ...evm })] })).toMatch(
    /^noise.snrDb +evm +evmDb .*\n +3 +zf +-12.35 +9 +end$/,
  );
  expect(tableOf({ points: [point(3, 9, 'end', log)] })).toMatch(/^noise.snrDb +frames +stopped by\n +3 +9 +end$/);
});
