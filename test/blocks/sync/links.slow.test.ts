import { fromDb, theory } from 'rxsdr';
import { expect, test } from 'vitest';
import { rxsdrJson } from '../../support/cli.js';

const settings = (values) => Object.entries(values).flatMap(([key, value]) => ['--set', `${key}=${value}`]);

// The example has 100 ppm and 1% of the symbol rate. Each SNR gives an SER of 1e-3 in theory, and 0.1 dB moves it by 14%.
test.each([
  { modulation: 'qpsk', snrDb: 10.35, lossDb: 0.3, continuous: false },
  { modulation: 'qpsk', snrDb: 10.35, lossDb: 0.3, continuous: true },
  { modulation: '16qam', snrDb: 17.63, lossDb: 0.5, continuous: false },
  { modulation: '16qam', snrDb: 17.63, lossDb: 0.5, continuous: true },
])('single-carrier comes close to theory: %j', async ({ modulation, snrDb, lossDb, continuous }) => {
  const values = { 'tx.modulation': modulation, 'tx.continuous': continuous, 'noise.snrDb': snrDb, 'stop.frames': 250 };
  const { points } = await rxsdrJson(['run', 'single-carrier', '--workers', '2', ...settings(values)]);
  const { ser, symbols, slips = 0 } = points[0].sinks.ser.receiver;
  expect(symbols).toBeGreaterThan(2e6);
  expect(slips).toBe(0);
  expect(ser).toBeLessThan(theory.symbolErrorRate(modulation, fromDb(snrDb - lossDb)));
  expect(ser).toBeGreaterThan(theory.symbolErrorRate(modulation, fromDb(snrDb + 0.1)));
});
