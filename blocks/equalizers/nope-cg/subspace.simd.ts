// subspace.plain.ts explains the steps.
import { add, bytes, mul, padded, splat, sub } from 'rxsdr/simd/lanes';
import {
  adjointTimes,
  clear,
  conjugate,
  copyStrided,
  get,
  im,
  plus,
  re,
  scale,
  set,
  skip,
  takeFloats,
  takeVector,
  times,
  Vector,
} from 'rxsdr/simd/vectors';
import { antennas, length, signal, solution, users } from './carrier.simd';

export let size = 0;
let capacity = 0;
/** The conjugates of the directions, as rows; the same of their images under H; and their Gram matrices. */
let directions: Vector = 0;
let images: Vector = 0;
let directionGram: Vector = 0;
let imageGram: Vector = 0;
/** (HZ)ᴴy. */
let matched: Vector = 0;
/** The upper triangle of the system after elimination, and the inverses of its diagonal. */
let system: Vector = 0;
let inversePivots: usize = 0;
let column: Vector = 0;

export function prepareSubspace(steps: i32): void {
  capacity = padded(steps);
  directions = takeVector(steps * users * length);
  images = takeVector(steps * antennas * length);
  directionGram = takeVector(steps * capacity);
  imageGram = takeVector(steps * capacity);
  clear(directionGram, steps * capacity);
  clear(imageGram, steps * capacity);
  system = takeVector(steps * capacity);
  inversePivots = takeFloats(steps);
  matched = takeVector(steps);
  column = takeVector(steps);
}

export function emptySubspace(): void {
  size = 0;
}

function append(rows: Vector, gram: Vector, v: Vector, count: i32): void {
  conjugate(skip(rows, size * count), v, count);
  times(column, rows, v, size + 1, count, 1);
  copyStrided(skip(gram, size), capacity, column, 1, size + 1);
}

export function addDirection(direction: Vector, image: Vector): void {
  const received = antennas * length;
  append(directions, directionGram, direction, users * length);
  append(images, imageGram, image, received);
  times(skip(matched, size), skip(images, size * received), signal, 1, received, 1);
  size++;
}

/** Elimination alone: at these sizes it takes a third of the time of `factorizeOne`, which inverts as well. */
function factorize(ridge: f32): void {
  const stride = bytes(capacity),
    weight = splat(ridge);
  for (let row = 0; row < size; row++) {
    const start = stride * <usize>row;
    for (let at = bytes(row & ~3); at < bytes(size); at += 16) {
      let x = add(v128.load(re(imageGram) + start + at), mul(weight, v128.load(re(directionGram) + start + at)));
      let y = add(v128.load(im(imageGram) + start + at), mul(weight, v128.load(im(directionGram) + start + at)));
      for (let above = 0, p = re(system), q = im(system); above < row; above++, p += stride, q += stride) {
        const inverse = v128.load32_splat(inversePivots + bytes(above));
        const a = mul(inverse, v128.load32_splat(p + bytes(row))),
          b = mul(inverse, v128.load32_splat(q + bytes(row)));
        const u = v128.load(p + at),
          v = v128.load(q + at);
        x = sub(x, add(mul(a, u), mul(b, v)));
        y = sub(y, sub(mul(a, v), mul(b, u)));
      }
      v128.store(re(system) + start + at, x);
      v128.store(im(system) + start + at, y);
    }
    const i = row * capacity + row;
    const pivot = get(re(system), i);
    if (row > 0 && !(pivot > 1e-5 * (get(re(imageGram), i) + ridge))) size = row;
    else set(inversePivots, row, 1 / pivot);
  }
}

/** Eliminates in `column` too, and returns its weighted energy from the entry `first` on. */
function eliminate(first: i32): f32 {
  let total: f32 = 0;
  for (let row = 0; row < size; row++) {
    const x = get(re(column), row),
      y = get(im(column), row),
      inverse = get(inversePivots, row);
    if (row >= first) total += (x * x + y * y) * inverse;
    const a = x * inverse,
      b = y * inverse,
      entries = skip(system, row * capacity);
    for (let i = row + 1; i < size; i++) {
      set(re(column), i, get(re(column), i) - a * get(re(entries), i) - b * get(im(entries), i));
      set(im(column), i, get(im(column), i) - b * get(re(entries), i) + a * get(im(entries), i));
    }
  }
  return total;
}

function substituteBack(): void {
  for (let row = size - 1; row >= 0; row--) {
    const entries = skip(system, row * capacity);
    let x = get(re(column), row),
      y = get(im(column), row);
    for (let i = size - 1; i > row; i--) {
      x -= get(re(entries), i) * get(re(column), i) - get(im(entries), i) * get(im(column), i);
      y -= get(re(entries), i) * get(im(column), i) + get(im(entries), i) * get(re(column), i);
    }
    set(re(column), row, x * get(inversePivots, row));
    set(im(column), row, y * get(inversePivots, row));
  }
}

/** Sets `solution` and `residual` to the best in the subspace, and returns what the last two directions gained. */
export function minimize(residual: Vector, ridge: f32): f32 {
  factorize(ridge);
  scale(column, 1, matched, size);
  const gained = eliminate(size - 2);
  substituteBack();
  adjointTimes(solution, directions, column, size, users * length, 1);
  adjointTimes(residual, images, column, size, antennas * length, 1);
  plus(residual, signal, -1, residual, antennas * length);
  return gained;
}

/** wᴴ(HᴴH + λI)⁻¹w as far as the subspace shows it, for the λ last minimized with. */
export function inverseForm(w: Vector): f32 {
  times(column, directions, w, size, users * length, 1);
  return eliminate(0);
}
