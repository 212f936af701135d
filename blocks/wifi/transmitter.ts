import { defineChain } from '../../src/api.js';
import { encoderParams, wifiEncoder } from './transmit/encoder.js';
import { modulatorParams, wifiModulator } from './transmit/modulator.js';

export const wifiTransmitter = defineChain({
  type: 'wifi-transmitter',
  category: 'Wi-Fi',
  summary: 'Sends packets as 802.11a/g, or as 802.11n mixed format at 20 MHz.',
  doc: `\`wifi-encoder\` and \`wifi-modulator\`. Takes \`packets\` with their FCS, as from \`wifi-packets\`, and gives one burst of
1×streams×samples at 20 MS/s for each frame.`,
  params: { ...encoderParams, ...modulatorParams },
  blocks: ({ gapSamples, ...format }) => [wifiEncoder(format), wifiModulator({ gapSamples })],
});
