// The bytes of a packet file.
import { InputError } from '../../../src/api.js';
import type { Packet } from '../../shared/packet-fields.js';

export const packetFormats = ['pcap', 'jsonl'] as const;
export type PacketFormat = (typeof packetFormats)[number];

export interface Encoder {
  encode(packet: Packet): Uint8Array[];
  /** What makes the file valid if it has no packet. */
  end(): Uint8Array[];
}

export function formatOf({ path, format }: { path: string; format?: PacketFormat }): PacketFormat {
  const named = path === '-' ? 'jsonl' : packetFormats.find((name) => path.toLowerCase().endsWith(`.${name}`));
  const chosen = format ?? named;
  if (!chosen) throw new InputError(`${path} ends in neither .pcap nor .jsonl; rename it, or set \`format\``);
  return chosen;
}

export const hexOf = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

function jsonLines(): Encoder {
  const text = new TextEncoder();
  return {
    encode({ bytes, ok, sample, timeS, details }) {
      const own = { sample, timeS, ok, length: bytes.length };
      return [text.encode(`${JSON.stringify({ ...own, ...details, ...own, hex: hexOf(bytes) })}\n`)];
    },
    end: () => [],
  };
}

function littleEndian(...words: number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * words.length));
  words.forEach((word, i) => view.setUint32(4 * i, word, true));
  return new Uint8Array(view.buffer);
}

const microsecondMagic = 0xa1b2c3d4;
const version = 2 | (4 << 16);
const longestPacket = 2 ** 18;
const privateLinkType = 147;

/** A pcap file states one link type at its start, so the header waits for the first packet. */
function pcap(): Encoder {
  let fileLinkType: number | undefined;
  function headerFor(linkType: number): Uint8Array[] {
    if (fileLinkType !== undefined) return [];
    fileLinkType = linkType;
    return [littleEndian(microsecondMagic, version, 0, 0, longestPacket, linkType)];
  }
  return {
    encode({ bytes, linkType, linkHeader = new Uint8Array(), sample, timeS }) {
      const header = headerFor(linkType);
      if (linkType !== fileLinkType) {
        throw new InputError(`a pcap file cannot hold link types ${fileLinkType} and ${linkType}; write .jsonl`);
      }
      const microseconds = Math.max(0, Math.round(timeS === undefined ? sample : timeS * 1e6));
      const length = linkHeader.length + bytes.length;
      const record = littleEndian(Math.floor(microseconds / 1e6), microseconds % 1e6, length, length);
      return [...header, record, linkHeader, bytes];
    },
    end: () => headerFor(privateLinkType),
  };
}

export const encoderFor = (format: PacketFormat): Encoder => (format === 'pcap' ? pcap() : jsonLines());
