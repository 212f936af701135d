// WAV files put together chunk by chunk, as other programs write them.
export const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
export const u16 = (...values) => Buffer.from(Int16Array.from(values).buffer);

export const chunk = (name, body, length = body.length) =>
  Buffer.concat([Buffer.from(name), u32(length), body, Buffer.alloc(body.length % 2)]);

export function riff(chunks, start = 'RIFF') {
  return chunk(start, Buffer.concat([Buffer.from('WAVE'), ...chunks]));
}

export const fmt = ({ tag = 1, tracks = 2, rate = 48_000, bits = 16, more = Buffer.alloc(0) } = {}) =>
  chunk(
    'fmt ',
    Buffer.concat([u16(tag, tracks), u32(rate, (rate * tracks * bits) / 8), u16((tracks * bits) / 8, bits), more]),
  );

/** As 16-bit I and Q, the samples (n − jn) / 128 for n from `first`. */
export const pairs = (count, first = 1) =>
  u16(...Array.from({ length: count }, (_, i) => [256 * (first + i), -256 * (first + i)]).flat());

const four = chunk('data', pairs(4));
const kiwi = chunk('kiwi', Buffer.alloc(10, 7));
const xml = '<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="7100000"/></SDR-XML-Root>';

/** Each holds `pairs(4)` at 48 kHz. */
export const soundFiles = {
  plain: riff([fmt(), four]),
  'with tags around the data': riff([
    fmt(),
    chunk('bext', Buffer.from('odd')),
    four,
    chunk('LIST', Buffer.from('INFO')),
  ]),
  'with a forgotten pad byte': riff([fmt(), chunk('bext', Buffer.from('odd')).subarray(0, -1), four]),
  "with a music player's tag": Buffer.concat([riff([fmt(), four]), Buffer.from('TAG'.padEnd(128, '\0'))]),
  extensible: riff([fmt({ tag: 0xfffe, more: Buffer.concat([u16(22, 12), u32(3), u16(1), Buffer.alloc(14)]) }), four]),
  RF64: riff(
    [chunk('ds64', u32(0, 0, 16, 0, 4, 0, 0)), fmt(), chunk('data', pairs(4), -1), chunk('LIST', u32(0))],
    'RF64',
  ),
  KiwiSDR: riff([
    fmt(),
    kiwi,
    chunk('data', pairs(1)),
    kiwi,
    chunk('data', pairs(2, 2)),
    kiwi,
    chunk('data', pairs(1, 4)),
  ]),
  HDSDR: riff([fmt(), chunk('auxi', Buffer.concat([Buffer.alloc(32, 1), u32(7_100_000)], 164)), four]),
  'SDR Console': riff([fmt(), chunk('auxi', Buffer.from(xml, 'utf16le')), four]),
};
