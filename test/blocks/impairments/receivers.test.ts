import { expect, test } from 'vitest';
import { inject } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { expectRatio } from '../../support/frames.js';

const link = (snrDb, frames) => ({
  blocks: {
    tx: { type: 'symbols', users: 96 },
    channel: { type: 'rayleigh', antennas: 128 },
    noise: { type: 'awgn', snrDb },
    lmmse: { type: 'lmmse' },
    nope: { type: 'nope-robust' },
    ser: { type: 'errors' },
  },
  connect: ['tx -> channel -> noise -> lmmse -> ser', 'noise -> nope -> ser'],
  stop: { frames },
});

// The reference is a float64 NumPy simulation of 600 trials. Its 130 errors at 3 bits leave it uncertain by a fifth.
test.each([
  ['quantizer bits=2', 25, 300, [0.103, 0.049], 0.1],
  ['quantizer bits=3', 25, 1500, [0.0056, 0.0023], 0.25],
  ['csi-error nmseDb=-12', 25, 600, [0.023, 0.01], 0.15],
  ['mismatch noisePowerDb=10', 12, 400, [0.071, 0.017], 0.15],
])(
  'under %s NOPE beats an L-MMSE that is told a stale noise power',
  async (impairment, snrDb, frames, reference, tolerance) => {
    const { points } = await runFlowgraph(inject(link(snrDb, frames), `noise: ${impairment}`));
    const { lmmse, nope } = points[0].sinks.ser;
    expectRatio([lmmse.ser, nope.ser], reference, tolerance);
    expect(nope.ser / lmmse.ser).toBeLessThan(0.6);
  },
);
