// ../../../ts/nope-cg/subspace.ts explains the steps.
import { factorizeOne } from '../cholesky';
import {
  adjointTimes,
  conjugate,
  energyOf,
  get,
  im,
  plus,
  re,
  set,
  skip,
  takeFloats,
  takeVector,
  times,
  Vector,
} from '../vectors';
import { antennas, length, signal, solution, users } from './carrier';

export let size = 0;
let capacity = 0;
/** The conjugates of the directions, as rows; the same of their images under H; and their Gram matrices. */
let directions: Vector = 0;
let images: Vector = 0;
let directionGram: Vector = 0;
let imageGram: Vector = 0;
/** (HZ)ᴴy. */
let matched: Vector = 0;
let system: Vector = 0;
let inverseRoot: Vector = 0;
let column: Vector = 0;
let whitened: Vector = 0;
let loading: usize = 0;
let unused: usize = 0;

export function prepareSubspace(steps: i32): void {
  capacity = steps;
  directions = takeVector(steps * users * length);
  images = takeVector(steps * antennas * length);
  directionGram = takeVector(steps * steps);
  imageGram = takeVector(steps * steps);
  system = takeVector(steps * steps);
  inverseRoot = takeVector(steps * steps);
  matched = takeVector(steps);
  column = takeVector(steps);
  whitened = takeVector(steps);
  loading = takeFloats(steps);
  unused = takeFloats(2 * steps + 4);
}

export function emptySubspace(): void {
  size = 0;
}

function append(rows: Vector, gram: Vector, v: Vector, count: i32): void {
  conjugate(skip(rows, size * count), v, count);
  times(column, rows, v, size + 1, count, 1);
  for (let i = 0; i <= size; i++) {
    set(re(gram), size * capacity + i, get(re(column), i));
    set(im(gram), size * capacity + i, -get(im(column), i));
    set(re(gram), i * capacity + size, get(re(column), i));
    set(im(gram), i * capacity + size, i < size ? get(im(column), i) : 0);
  }
}

export function addDirection(direction: Vector, image: Vector): void {
  const received = antennas * length;
  append(directions, directionGram, direction, users * length);
  append(images, imageGram, image, received);
  times(skip(matched, size), skip(images, size * received), signal, 1, received, 1);
  size++;
}

/** Sets `solution` and `residual` to the best in the subspace, and returns what the last two directions gained. */
export function minimize(residual: Vector, ridge: f32): f32 {
  for (; ; size--) {
    for (let row = 0; row < size; row++) {
      plus(skip(system, row * size), skip(imageGram, row * capacity), ridge, skip(directionGram, row * capacity), size);
      set(loading, row, 2e-7 * get(re(system), row * size + row));
    }
    const biases = unused + 4 * <usize>(capacity + 4);
    const inflation = factorizeOne(
      re(inverseRoot),
      im(inverseRoot),
      unused,
      biases,
      re(system),
      im(system),
      loading,
      size,
    );
    if (inflation < 1e5 || size === 1) break;
  }
  times(whitened, inverseRoot, matched, size, size, 1);
  adjointTimes(column, inverseRoot, whitened, size, size, 1);
  adjointTimes(solution, directions, column, size, users * length, 1);
  adjointTimes(residual, images, column, size, antennas * length, 1);
  plus(residual, signal, -1, residual, antennas * length);
  return energyOf(skip(whitened, max(size - 2, 0)), min(size, 2));
}

/** wᴴ(HᴴH + λI)⁻¹w as far as the subspace shows it, for the λ last minimized with. */
export function inverseForm(w: Vector): f32 {
  times(column, directions, w, size, users * length, 1);
  times(whitened, inverseRoot, column, size, size, 1);
  return energyOf(whitened, size);
}
