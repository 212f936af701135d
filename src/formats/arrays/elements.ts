import type { ElementType } from './types.js';

export const elementBytes: Readonly<Record<ElementType, number>> = {
  bool: 1,
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  int64: 8,
  uint64: 8,
  float16: 2,
  float32: 4,
  float64: 8,
};

export const isElementType = (name: string): name is ElementType => Object.hasOwn(elementBytes, name);

function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

/** The numbers that `bytes` hold. 64-bit integers beyond 2^53 are rounded. */
export function decode(bytes: Buffer, type: ElementType, littleEndian: boolean): ArrayLike<number> {
  const width = elementBytes[type];
  const swap = !littleEndian && width > 1;
  const own = swap || bytes.byteOffset % width ? Buffer.from(new Uint8Array(bytes).buffer) : bytes;
  if (swap) own[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']();
  const place = [own.buffer, own.byteOffset, own.length / width] as const;
  switch (type) {
    case 'bool':
      return new Uint8Array(...place).map((value) => (value ? 1 : 0));
    case 'int8':
      return new Int8Array(...place);
    case 'uint8':
      return new Uint8Array(...place);
    case 'int16':
      return new Int16Array(...place);
    case 'uint16':
      return new Uint16Array(...place);
    case 'int32':
      return new Int32Array(...place);
    case 'uint32':
      return new Uint32Array(...place);
    case 'int64':
      return Array.from(new BigInt64Array(...place), Number);
    case 'uint64':
      return Array.from(new BigUint64Array(...place), Number);
    case 'float16':
      return new Float32Array(new Uint16Array(...place)).map(fromHalf);
    case 'float32':
      return new Float32Array(...place);
    case 'float64':
      return new Float64Array(...place);
  }
}
