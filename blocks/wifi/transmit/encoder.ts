import { defineBlock, InputError, param } from '../../../src/api.js';
import type { WifiFormat } from '../fields.js';
import { aggregate } from '../standard/aggregate.js';
import { layoutOf, legacyFormat, legacyRatesMbps, serviceBits, tailBits } from '../standard/formats.js';
import { legacyLengthOf, mostHtBytes, mostLegacyBytes } from '../standard/headers.js';
import { scramblerBits } from '../standard/scrambler.js';
import { mapBits } from './map-bits.js';

export const encoderParams = {
  rateMbps: param.integer({
    optional: true,
    unit: 'Mbit/s',
    min: 6,
    max: 54,
    description: 'An 802.11a/g rate: 6, 9, 12, 18, 24, 36, 48 or 54. It is 6 unless this or `mcs` is given.',
  }),
  mcs: param.integer({
    optional: true,
    min: 0,
    max: 15,
    label: 'MCS',
    description: 'Sends 802.11n mixed format, with two streams from 8 up.',
  }),
  shortGuard: param.boolean({ default: false, description: 'With `mcs`, a guard interval of 400 ns instead of 800.' }),
  aggregate: param.boolean({ default: false, description: "With `mcs`, sends the frame's packets as an A-MPDU." }),
  scramblerSeed: param.integer({
    optional: true,
    min: 1,
    max: 127,
    description: "The scrambler's first state, x⁷ highest. By default it is drawn for each packet.",
  }),
};

interface Choice {
  readonly rateMbps?: number;
  readonly mcs?: number;
  readonly shortGuard: boolean;
  readonly aggregate: boolean;
}

function formatOf({ rateMbps, mcs, shortGuard, aggregate }: Choice, bytes: number): WifiFormat {
  if (mcs !== undefined) {
    if (rateMbps !== undefined) throw new InputError('give `rateMbps` for 802.11a/g or `mcs` for 802.11n, not both');
    return { ...legacyFormat(mcs, bytes), ht: true, shortGuard, aggregate };
  }
  if (shortGuard || aggregate) throw new InputError('`shortGuard` and `aggregate` belong to 802.11n; give `mcs`');
  const place = legacyRatesMbps.indexOf(rateMbps ?? 6);
  if (place < 0) throw new InputError(`\`rateMbps\` cannot be ${rateMbps}; it is one of ${legacyRatesMbps.join(', ')}`);
  return legacyFormat(place, bytes);
}

function psduOf(mpdus: readonly Uint8Array[], params: Choice): Uint8Array {
  if (mpdus.length === 0 || mpdus.some(({ length }) => length === 0)) throw new InputError('there is nothing to send');
  if (!params.aggregate) {
    if (mpdus.length === 1) return mpdus[0];
    throw new InputError(`the frame has ${mpdus.length} packets; send them as one, with \`mcs\` and \`aggregate\``);
  }
  if (mpdus.every(({ length }) => length <= mostLegacyBytes)) return aggregate(mpdus);
  throw new InputError(`a packet in an A-MPDU has ${mostLegacyBytes} bytes at most`);
}

/** L-SIG must be able to state how long the packet lasts. */
function checkLength(format: WifiFormat): void {
  const fits = (bytes: number) => legacyLengthOf({ ...format, bytes }) <= mostLegacyBytes;
  let most = Math.min(format.bytes, mostHtBytes);
  while (!fits(most)) most--;
  if (most < format.bytes) throw new InputError(`${format.bytes} bytes are too many; at this rate ${most} fit`);
}

export const wifiEncoder = defineBlock({
  type: 'wifi-encoder',
  category: 'Wi-Fi',
  summary: 'Scrambles, encodes, interleaves and maps a packet onto the data subcarriers of 802.11.',
  doc: `The first stage of \`wifi-transmitter\`. Takes one packet with its FCS in each frame, or with \`aggregate\` several.
Gives data subcarriers×streams×symbols of unit power, and \`sentPackets\` for the packet error rate.`,
  params: encoderParams,
  needs: ['packets'],
  gives: ['signal', 'signalPower', 'wifiFormat', 'sentPackets'],
  drops: ['packets', 'streamStart'],
  check: (params) => void formatOf(params, 1),
  shape(_, params) {
    const { carriers, streams } = layoutOf(formatOf(params, 1));
    return { carriers, streams, users: streams, length: undefined };
  },
  process({ packets }, { params, kernels, random }) {
    const sentPackets = packets.map(({ bytes }) => bytes);
    const psdu = psduOf(sentPackets, params);
    const format = formatOf(params, psdu.length);
    checkLength(format);
    const layout = layoutOf(format);

    const bits = new Uint8Array(layout.symbols * layout.bitsPerSymbol);
    for (let i = 0; i < 8 * psdu.length; i++) bits[serviceBits + i] = (psdu[i >> 3] >> (i & 7)) & 1;
    const scrambling = scramblerBits(params.scramblerSeed ?? 1 + random.integer(127));
    for (let i = 0; i < bits.length; i++) bits[i] ^= scrambling[i % 127];
    bits.fill(0, layout.bitsToTailEnd - tailBits, layout.bitsToTailEnd);
    return { signal: mapBits(kernels, bits, layout), signalPower: 1, wifiFormat: format, sentPackets };
  },
});
