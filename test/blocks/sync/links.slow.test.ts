import { execFileSync } from 'node:child_process';
import { fromDb, theory } from 'rxsdr';
import { expect, test } from 'vitest';
import { root, rxsdrJson } from '../../support/cli.js';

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

test('memory is flat over a stream ten times as long', () => {
  const script = `
    import { lastValueFrom, take, tap } from 'rxjs';
    import { awgn, ax25, packets, pskReceiver, pulseShape, symbols } from 'rxsdr';
    const measure = ({ index }) => {
      if (index !== 50 && index !== 500) return;
      gc();
      gc();
      const { heapUsed, external } = process.memoryUsage();
      console.log(heapUsed + external);
    };
    const sent = symbols({ modulation: 'bpsk', users: 2, length: 1000, continuous: true }).pipe(take(501), tap(measure));
    await lastValueFrom(sent.pipe(pulseShape(), awgn({ snrDb: -20 }), pskReceiver(), ax25(), packets()));`;
  const flags = ['--expose-gc', '--input-type=module', '--eval', script];
  const [short, long] = String(execFileSync(process.execPath, flags, { cwd: root }))
    .split('\n')
    .map(Number);
  expect(long).toBeLessThan(1.1 * short);
});
