import { defineBlock, param } from '../../src/api.js';
import { unitNoise } from '../shared/noise.js';
import { inputPowerParam, meanPowerDoc, powerFields } from './shared/input-power.js';
import { byStream, checkLists, impairment, isZero, rowFactors } from './shared/levels.js';
import { PowerMeter } from './shared/power-meter.js';

export const distortionNoise = defineBlock({
  ...impairment,
  type: 'distortion-noise',
  summary: "Noise in proportion to the signal: what is left of a radio's faults after calibration.",
  doc: `y = x + n, with n Gaussian, independent in each stream, and of variance (evmPercent/100)²·P. 0 is off.

${meanPowerDoc}`,
  params: {
    evmPercent: param.numbers({
      default: 10,
      unit: '%',
      min: 0,
      max: 1e6,
      usual: [0, 50],
      description: "The RMS error over the input's RMS amplitude: 10% is −20 dB.",
    }),
    inputPower: inputPowerParam,
  },
  needs: ['signal'],
  uses: powerFields,
  gives: ['signal'],
  shape: checkLists,
  begin: (frame) => new PowerMeter(frame),
  process(frame, context) {
    const { params, kernels } = context;
    if (isZero(params.evmPercent)) return { signal: frame.signal };
    return context.carry.through(frame, context, (part, powers) => {
      const { signal } = part;
      const deviations = byStream([params.evmPercent, powers], (percent, power) => (percent / 100) * Math.sqrt(power));
      const noise = unitNoise(part, signal.shape, context);
      return kernels.add(signal, kernels.scaleRows(noise, rowFactors(deviations, signal, kernels)));
    });
  },
});
