export type ArrayFormat = 'npy' | 'npz' | 'mat-v4' | 'mat-v5' | 'mat-v7' | 'mat-v7.3' | 'mat-octave' | 'hdf5' | 'csv';

/** The type of a real element, or of each half of a complex one. */
export type ElementType =
  | 'bool'
  | 'int8'
  | 'uint8'
  | 'int16'
  | 'uint16'
  | 'int32'
  | 'uint32'
  | 'int64'
  | 'uint64'
  | 'float16'
  | 'float32'
  | 'float64';

/** An array as two planes in row-major order. `im` is zero for a real array. */
export interface Planes<Values = Float32Array> {
  readonly shape: readonly number[];
  readonly re: Values;
  readonly im: Values;
}

/** `count` places from `start` along one axis (the first, unless stated), and all of every other axis. */
export interface ArrayRange {
  readonly axis?: number;
  readonly start: number;
  readonly count: number;
}

interface Variable {
  /** `s.field` for a field of a struct. The array in a .npy file is named after the file. */
  readonly name: string;
  /** As MATLAB or NumPy shows it. */
  readonly shape: readonly number[];
  readonly complex: boolean;
}

export interface NumericVariable extends Variable {
  readonly type: ElementType;
  readonly problem?: undefined;
  /** What to tell a user who reads this array, as where it looks like one part of a complex one. */
  readonly caution?: string;
  /** Whether a range is read straight from the file. If not, the first read unpacks the whole array and keeps it. */
  readonly streams: boolean;
  /** Refuses values that float32 cannot hold. NaN and infinities in the file are passed on. */
  read(range?: ArrayRange): Planes;
  readFloat64(range?: ArrayRange): Planes<Float64Array>;
}

export interface UnreadableVariable extends Variable {
  /** `cell array`, `sparse matrix`, `text` and so on. */
  readonly type: string;
  /** Why it cannot be read, and what to do; a phrase that follows its name. */
  readonly problem: string;
}

export type ArrayVariable = NumericVariable | UnreadableVariable;

/** A file of arrays. It holds no descriptor between reads, so there is nothing to close. */
export interface ArrayFile {
  readonly path: string;
  readonly format: ArrayFormat;
  readonly variables: readonly ArrayVariable[];
  /** The named variable. Without a name: the one called `H`, else the only complex one, else the only one. `imaginary` names its imaginary part. */
  pick(name?: string, imaginary?: string): NumericVariable;
  /** What the file holds, on one line, for messages. */
  describe(): string;
}

/** An array to write, in row-major order. It is real without `im`, and keeps the precision of `re`. */
export interface ArrayData {
  readonly shape: readonly number[];
  readonly re: Float32Array | Float64Array;
  readonly im?: Float32Array | Float64Array;
}
