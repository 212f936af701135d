import { defineBlock, param } from '../../src/api.js';
import { inputPowerParam, meanPower, meanPowerDoc, powerFields } from './shared/input-power.js';
import { byStream, checkLists, impairment, isZero, radians } from './shared/levels.js';
import { mixIq } from './shared/mix-iq.js';

export const dcOffset = defineBlock({
  ...impairment,
  type: 'dc-offset',
  summary: "A constant added to every sample, such as the oscillator's leakage.",
  doc: `y = x + a·√P·exp(jφ), with a = \`amplitudePercent\`/100 and φ = \`phaseDeg\`: 10% is −20 dBc. 0 is off.

${meanPowerDoc}`,
  params: {
    amplitudePercent: param.numbers({
      default: 10,
      unit: '%',
      min: 0,
      max: 1e6,
      usual: [0, 50],
      description: "The offset over the input's RMS amplitude.",
    }),
    phaseDeg: param.numbers({
      default: 0,
      unit: '°',
      min: -360,
      max: 360,
      usual: [-180, 180],
      description: 'Its direction: 0 is along I, and 90 along Q.',
    }),
    inputPower: inputPowerParam,
  },
  needs: ['signal'],
  uses: powerFields,
  gives: ['signal'],
  shape: checkLists,
  process(frame, context) {
    const { amplitudePercent, phaseDeg } = context.params;
    if (isZero(amplitudePercent)) return { signal: frame.signal };
    const mixes = byStream([amplitudePercent, phaseDeg, meanPower(frame, context)], (percent, degrees, power) => {
      const offset = (percent / 100) * Math.sqrt(power);
      return [1, 0, offset * Math.cos(radians(degrees)), 0, 1, offset * Math.sin(radians(degrees))];
    });
    return { signal: mixIq(context.kernels, frame.signal, mixes) };
  },
});
