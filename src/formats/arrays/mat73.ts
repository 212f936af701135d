// MAT version 7.3: an HDF5 file whose attributes name the MATLAB classes, and whose axes are listed in reverse.
import type { Dataset, Group, Metadata } from 'h5wasm';
import { damaged, memoryBytes } from './bytes.js';
import { elementBytes, isElementType } from './elements.js';
import { loadHdf5, withHdf5File, type Hdf5 } from './hdf5.js';
import { elementTypeOf, refuseClass } from './matlab.js';
import { countOf, mostAxes } from './shape.js';
import { addEntry, deepestStruct, gatherFrom, shapeOfRange, unsupported, type Entry, type Gather } from './stored.js';
import type { ElementType } from './types.js';

const hdf5Classes = { integer: 0, float: 1, string: 3, reference: 7, enum: 8 };

interface Walk {
  readonly library: Hdf5;
  readonly path: string;
  readonly entries: Entry[];
}

function scalarTypeOf({ type, size, signed }: Metadata): ElementType | undefined {
  if (type === hdf5Classes.enum && size === 1) return 'uint8';
  const family = type === hdf5Classes.float ? 'float' : type !== hdf5Classes.integer ? '' : signed ? 'int' : 'uint';
  const name = `${family}${8 * size}`;
  return isElementType(name) ? name : undefined;
}

/** A complex element is a pair of equal parts, called real and imag by MATLAB, and r and i by h5py. */
function storedTypeOf(metadata: Metadata): ElementType | undefined {
  const members = metadata.compound_type?.members;
  if (!members) return scalarTypeOf(metadata);
  if (!['real imag', 'r i'].includes(members.map(({ name }) => name).join(' '))) return undefined;
  const [re, im] = members;
  const packed = re.offset === 0 && im.offset === re.size && metadata.size === 2 * re.size;
  return packed && scalarTypeOf(re) === scalarTypeOf(im) ? scalarTypeOf(re) : undefined;
}

function classOf({ attrs }: Dataset | Group): string | undefined {
  const attribute = attrs.MATLAB_class;
  return attribute?.metadata.type === hdf5Classes.string ? String(attribute.value) : undefined;
}

function gatherOf(
  { library, path }: Walk,
  dataset: string,
  whole: number[],
  type: ElementType,
  complex: boolean,
): Gather {
  return (range, allocate) => {
    const shape = shapeOfRange(whole, range);
    const size = countOf(shape) * elementBytes[type] * (complex ? 2 : 1);
    const stored = (values: number[]) => (values.length ? values.toReversed().map(BigInt) : null);
    const [counts, starts, steps] = [
      shape,
      shape.map((_, i) => (i === range.axis ? range.start : 0)),
      shape.map(() => 1),
    ];
    const { Module } = library;
    // Dataset.slice would make a JavaScript array of every complex element.
    const read = (fileId: bigint) => {
      const pointer = Module._malloc(size) >>> 0;
      if (pointer === 0) throw new Error('out of memory');
      try {
        // HDF5 leaves the buffer as it is where a file never wrote a chunk and has no fill value.
        Module.HEAPU8.fill(0, pointer, pointer + size);
        Module.get_dataset_data(fileId, dataset, stored(counts), stored(starts), stored(steps), BigInt(pointer));
        return Buffer.from(Module.HEAPU8.subarray(pointer, pointer + size));
      } finally {
        Module._free(pointer);
      }
    };
    const bytes = memoryBytes(size ? withHdf5File(library, path, (file) => read(file.file_id)) : Buffer.alloc(0));
    const im = complex ? 'interleaved' : undefined;
    const gather = gatherFrom(shape, () => ({
      bytes,
      littleEndian: true,
      columnMajor: true,
      re: { offset: 0, type },
      im,
    }));
    return gather({ ...range, start: 0 }, allocate);
  };
}

/** An empty array is stored as the list of its sizes. */
function emptyShapeOf(dataset: Dataset): number[] {
  const { total_size: axes, type } = dataset.metadata;
  const sizes = axes <= mostAxes && type === hdf5Classes.integer ? dataset.value : undefined;
  const shape = ArrayBuffer.isView(sizes) ? Array.from<number | bigint, number>(sizes, Number) : [];
  if (!shape.includes(0)) throw damaged('an empty array has no size of 0');
  return shape;
}

function entryOf(walk: Walk, name: string, dataset: Dataset): Entry {
  const { metadata } = dataset;
  const empty = 'MATLAB_empty' in dataset.attrs;
  const shape = empty ? emptyShapeOf(dataset) : (metadata.shape?.toReversed() ?? [0, 0]);
  if (shape.some((size) => !Number.isSafeInteger(size) || size < 0))
    throw damaged(`\`${name}\` has an impossible size`);
  const matlabClass = classOf(dataset);
  // A struct array is a group whose fields are arrays of references.
  if (!matlabClass && metadata.type === hdf5Classes.reference) return refuseClass(name, shape, 'struct');
  if (matlabClass && !elementTypeOf(matlabClass)) {
    return refuseClass(name, shape, matlabClass === 'struct' ? 'empty struct' : matlabClass);
  }
  const stored = storedTypeOf(metadata);
  if (!stored) return unsupported(name, shape, 'unknown HDF5 type', 'save it from MATLAB as a plain array');
  if (metadata.virtual_sources) return unsupported(name, shape, 'link', 'save the array itself');
  const type = elementTypeOf(matlabClass ?? '') ?? stored;
  const complex = metadata.compound_type !== undefined;
  return { name, shape, type, complex, streams: true, gather: gatherOf(walk, dataset.path, shape, stored, complex) };
}

function addMembers(walk: Walk, group: Group, parents: readonly string[]): void {
  const { library, entries } = walk;
  // #refs# and #subsystem# hold the contents of cells and objects.
  for (const key of group.keys().filter((name) => !name.startsWith('#'))) {
    const member = group.get(key);
    const name = [...parents, key].join('.');
    if (member instanceof library.Dataset) addEntry(entries, entryOf(walk, name, member));
    else if (!(member instanceof library.Group))
      addEntry(entries, unsupported(name, [], 'link', 'save the array itself'));
    else if ('MATLAB_sparse' in member.attrs) addEntry(entries, refuseClass(name, [], 'sparse'));
    else if ((classOf(member) ?? 'struct') !== 'struct')
      addEntry(entries, refuseClass(name, [], classOf(member) ?? ''));
    else if (member.keys().length === 0) addEntry(entries, refuseClass(name, [], 'empty struct'));
    else if (parents.length === deepestStruct) addEntry(entries, refuseClass(name, [], 'deep struct'));
    else addMembers(walk, member, [...parents, key]);
  }
}

export async function readMat73(path: string): Promise<Entry[]> {
  const walk: Walk = { library: await loadHdf5(), path, entries: [] };
  withHdf5File(walk.library, path, (file) => addMembers(walk, file, []));
  return walk.entries;
}
