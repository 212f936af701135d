import { defineChain, param } from '../../src/api.js';
import { demap } from '../equalizers/demap/demap.js';
import { ep } from '../equalizers/ep/ep.js';
import { kBest } from '../equalizers/k-best/k-best.js';
import { lama } from '../equalizers/lama/lama.js';
import { lmmse } from '../equalizers/lmmse.js';
import { ml } from '../equalizers/ml/ml.js';
import { mmseAmp } from '../equalizers/mmse-amp.js';
import { mmseSic } from '../equalizers/mmse-sic/mmse-sic.js';
import { mrc } from '../equalizers/mrc.js';
import { nopeCg } from '../equalizers/nope-cg/nope-cg.js';
import { nopeEp } from '../equalizers/nope-ep/nope-ep.js';
import { nopeRobust } from '../equalizers/nope-robust.js';
import { nope } from '../equalizers/nope.js';
import { zf } from '../equalizers/zf.js';
import { wifiDecoder } from './decoder/decoder.js';
import { wifiDemodulator } from './demodulator/demodulator.js';
import { wifiSync } from './sync/sync.js';

const equalizers = [lmmse, zf, mrc, mmseSic, kBest, ml, ep, lama, mmseAmp, nope, nopeRobust, nopeCg, nopeEp];
const types = equalizers.map(({ definition }) => definition.type);

/** One subcarrier with two antennas is too little for `nope-cg` to tune itself on. */
const equalizerOf = (type: string) =>
  (type === 'nope-cg' ? nopeCg({ pool: true }) : (equalizers[types.indexOf(type)] as typeof lmmse)()) as ReturnType<
    typeof lmmse
  >;

export const wifiReceiver = defineChain({
  type: 'wifi-receiver',
  category: 'Wi-Fi',
  summary: 'Decodes 802.11a/g, and 802.11n mixed format at 20 MHz, from samples to packets.',
  doc: `\`wifi-sync\`, \`wifi-demodulator\`, the equalizer, \`demap\` and \`wifi-decoder\`; wire those one by one to use any other
equalizer. Takes 1×antennas×samples at 20 MS/s, as bursts or as a stream, and gives \`packets\` with their FCS. It decodes
all legacy rates and MCS 0 to 15, with both guard intervals and A-MPDU, and names other packets in \`undecoded\`.`,
  params: {
    equalizer: param.choice(types, {
      default: 'lmmse',
      description: 'The block that separates the streams, with its defaults; `nope-cg` has `pool`.',
    }),
  },
  blocks: ({ equalizer }) => [
    wifiSync(),
    wifiDemodulator(),
    equalizerOf(equalizer),
    demap({ method: 'max-log' }),
    wifiDecoder(),
  ],
});
