import { defineBlock, InputError, param, type Random } from '../../../src/api.js';
import { radiotapLinkType } from '../decoder/radiotap.js';
import { fcsBytes, hasGoodFcs, writeFcs } from '../standard/checksums.js';
import { mostHtBytes } from '../standard/headers.js';

const address = (last: number) => [2, 0, 0, 0, 0, last];
/** A data frame between locally administered addresses, of the EtherType for experiments. */
const header = [8, 0, 0, 0, ...address(1), ...address(2), ...address(3), 0, 0, 0xaa, 0xaa, 3, 0, 0, 0, 0x88, 0xb5];
const sequenceAt = 22;

function dataFrame(length: number, sequence: number, random: Random): Uint8Array {
  const words = Uint32Array.from({ length: Math.ceil(length / 4) }, () => random.uint32());
  const bytes = new Uint8Array(words.buffer, 0, length);
  if (length >= header.length + fcsBytes) {
    bytes.set(header);
    bytes.set([sequence << 4, sequence >> 4], sequenceAt);
  }
  writeFcs(bytes);
  return bytes;
}

const bytesOf = (hex: string) => Uint8Array.from(hex.match(/[\da-f]{2}/gi)!, (pair) => parseInt(pair, 16));

export const wifiPackets = defineBlock({
  kind: 'source',
  type: 'wifi-packets',
  category: 'Wi-Fi',
  summary: '802.11 data frames with random contents, for `wifi-transmitter`.',
  doc: `Each packet has a MAC header with a sequence number, random bytes and its FCS; one under 36 bytes has no header.
Gives \`count\` packets in each frame, without end.`,
  params: {
    bytes: param.integer({
      default: 1000,
      min: fcsBytes + 1,
      max: mostHtBytes,
      usual: [14, 1500],
      description: 'The length of a packet, with its header and FCS.',
    }),
    count: param.integer({ default: 1, min: 1, max: 64, description: 'Packets in a frame, to be sent as one A-MPDU.' }),
    hex: param.text({
      optional: true,
      description: 'The bytes of every packet instead, as they are: no FCS is added.',
    }),
  },
  gives: ['packets'],
  check({ hex }) {
    if (hex !== undefined && !/^\s*([\da-f]{2}\s*)+$/i.test(hex)) {
      throw new InputError('`hex` must hold two hexadecimal digits for each byte');
    }
  },
  generate: (index, { params: { bytes: length, count, hex }, random }) => ({
    packets: Array.from({ length: count }, (_, i) => {
      const bytes = hex ? bytesOf(hex) : dataFrame(length, (index * count + i) % 4096, random);
      return { bytes, ok: hasGoodFcs(bytes), sample: 0, linkType: radiotapLinkType };
    }),
  }),
});
