// Puts the frames of `dataset` together from a file's rows.
import { openArrayFile } from '../../../src/api-node.js';
import type { ComplexArray, Kernels, Shape, Symbols } from '../../../src/api.js';
import { bitFields, holdsOnlyBits, loadBits, loadBitsBeside, type Readers } from './stored-bits.node.js';
import { loadRows, type Request } from './stored-frames.node.js';

export const storedFields = [
  'signal',
  'signalPower',
  'channel',
  'symbols',
  'noisePower',
  'modulation',
  ...bitFields,
] as const;

export interface StoredLink {
  readonly count: number;
  readonly shape: Shape;
  readonly warnings?: readonly string[];
  readonly readers: Readers<(typeof storedFields)[number]>;
}

function joined<T extends Float32Array | Uint16Array>(whole: T, parts: readonly T[]): T {
  parts.forEach((part, i) => whole.set(part, i * part.length));
  return whole;
}

const joinedLlrs = (parts: readonly Float32Array[], kernels: Kernels) =>
  joined(kernels.blank(Float32Array, parts.length * parts[0].length), parts);

function joinedSamples(parts: readonly ComplexArray[], kernels: Kernels): ComplexArray {
  const whole = kernels.blankComplex([parts.length, parts[0].shape[1], parts[0].shape[2]]);
  for (const plane of ['re', 'im'] as const)
    joined(
      whole[plane],
      parts.map((part) => part[plane]),
    );
  return whole;
}

function joinedSymbols(parts: readonly Symbols[], kernels: Kernels): Symbols {
  const values = joinedSamples(
    parts.map((part) => part.values),
    kernels,
  );
  const indices = joined(
    kernels.blank(Uint16Array, values.re.length),
    parts.map((part) => part.indices),
  );
  return { ...parts[0], indices, values };
}

export async function loadDataset(request: Request & { readonly positiveLlr: number }): Promise<StoredLink> {
  const file = await openArrayFile(request.path);
  if (!request.variable && holdsOnlyBits(file)) return loadBits(file, request.positiveLlr);
  const { count, shape, modulation, warnings, ...rows } = loadRows(file, request);
  const { carriers, readers, llrRows } = loadBitsBeside(file, count, request.positiveLlr, shape.carriers);
  const byFrame = <T>(
    row: ((row: number, kernels: Kernels) => T) | undefined,
    join: (parts: T[], kernels: Kernels) => T,
  ) =>
    row && carriers > 1
      ? (frame: number, kernels: Kernels) =>
          join(
            Array.from({ length: carriers }, (_, k) => row(frame * carriers + k, kernels)),
            kernels,
          )
      : row;
  return {
    count: count / carriers,
    shape: { ...shape, carriers },
    warnings,
    readers: {
      signal: byFrame(rows.signal, joinedSamples),
      signalPower: byFrame(rows.signalPower, ([first]) => first),
      channel: byFrame(rows.channel, joinedSamples),
      symbols: byFrame(rows.symbols, joinedSymbols),
      noisePower: byFrame(rows.noisePower, ([first]) => first),
      modulation: modulation && (() => modulation),
      llr: byFrame(llrRows, joinedLlrs),
      ...readers,
    },
  };
}
