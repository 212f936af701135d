const multiByte = ['f32', 'f64', 'i16', 'i32', 'u16', 'u32'] as const;

export type SampleFormat = `${'c' | 'r'}${`${(typeof multiByte)[number]}_${'le' | 'be'}` | 'i8' | 'u8'}`;

/** SigMF's names for how samples are stored: complex or real, the type of each number, and its byte order. */
export const sampleFormats: readonly SampleFormat[] = (['c', 'r'] as const).flatMap((domain) => [
  ...multiByte.flatMap((type) => [`${domain}${type}_le`, `${domain}${type}_be`] as const),
  `${domain}i8` as const,
  `${domain}u8` as const,
]);

export const isSampleFormat = (name: unknown): name is SampleFormat => sampleFormats.includes(name as SampleFormat);

/** WAV has integers of three bytes too, for which SigMF has no name. */
export const wideFormats = ['ci24_le', 'ri24_le'] as const;
export type StoredFormat = SampleFormat | (typeof wideFormats)[number];

/** Channels interleave sample by sample, and I comes before Q. */
export interface Layout {
  readonly format: StoredFormat;
  readonly channels: number;
}

export const isComplex = (format: StoredFormat): boolean => format.startsWith('c');
export const bitsOf = (format: StoredFormat): number => parseInt(format.slice(2));

/** The bytes of one sample time, over all channels. */
export const sampleBytes = ({ format, channels }: Layout): number =>
  (bitsOf(format) / 8) * (isComplex(format) ? 2 : 1) * channels;

/** How the names of raw files end, as GNU Radio, UHD, Gqrx, rtl_433, inspectrum and their like write them. */
const endings: Partial<Record<SampleFormat, readonly string[]>> = {
  cf32_le: ['.cf32', '.fc32', '.cfile', '.complex', '_fc.raw'],
  cf64_le: ['.cf64', '.fc64'],
  ci32_le: ['.ci32', '.cs32', '.sc32'],
  ci16_le: ['.ci16', '.cs16', '.sc16', '.c16'],
  cu16_le: ['.cu16'],
  ci8: ['.cs8', '.sc8', '.c8'],
  cu8: ['.uc8'],
  rf32_le: ['.f32'],
  rf64_le: ['.f64'],
  ri16_le: ['.s16'],
  ri8: ['.s8'],
  ru8: ['.u8'],
};

export function formatFromName(path: string): SampleFormat | undefined {
  const name = path.toLowerCase();
  return sampleFormats.find((format) => [`.${format}`, ...(endings[format] ?? [])].some((end) => name.endsWith(end)));
}
