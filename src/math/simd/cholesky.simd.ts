// Elimination on [G + Λ | I] gives Cholesky's R and its inverse adjoint X in one pass, four rows at a time.
// Finished rows of both are kept as strips, ready for the products that later rows need.
import { add, bytes, firstLanes, mul, padded, splat, squared, storeLanes, sub, zero } from './lanes.simd';
import { fill } from './rows.simd';
import { borrow } from './scratch.simd';
import { columnAt, packedBytes, packFour, STEP, stripTile } from './strips.simd';

const identity = memory.data<f32>([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], 16);
/** The 4 × 4 block on the diagonal. Each row has 64 bytes: R's real and imaginary parts, then X's. */
const corner = memory.data(256, 16);
/** Four columns of the current four rows. Each row has 32 bytes: real, then imaginary. */
const finished = memory.data(128, 16);

/** Factorizes one carrier as `kernels.factorize` describes, and returns its inflation. */
export function factorizeOne(
  xRe: usize,
  xIm: usize,
  diagonal: usize,
  bias: usize,
  gRe: usize,
  gIm: usize,
  ridge: usize,
  size: i32,
): f32 {
  const width = padded(size),
    packed = packedBytes(width, width),
    plane = STEP * <usize>width;
  const stride = bytes(width),
    gStride = bytes(size);
  const rStrips = borrow(2 * packed + 9 * stride),
    xStrips = rStrips + packed;
  const sumRe = xStrips + packed,
    sumIm = sumRe + 4 * stride,
    below = sumIm + 4 * stride;
  fill(xRe, 0, size * size);
  fill(xIm, 0, size * size);
  let sound = true;
  for (let block = 0; block < size; block += 4) {
    const rows = min(size - block, 4),
      left = columnAt(rStrips, width, block),
      own = bytes(block);
    for (let j = block & ~7; j < width; j += 8) {
      stripTile(
        sumRe + bytes(j),
        sumIm + bytes(j),
        stride,
        4,
        width - j,
        left,
        columnAt(rStrips, width, j),
        plane,
        block,
      );
    }
    for (let j = 0; j < block; j += 8) {
      const zeros = STEP * <usize>j;
      stripTile(
        sumRe + bytes(j),
        sumIm + bytes(j),
        stride,
        4,
        block - j,
        left + zeros,
        columnAt(xStrips, width, j) + zeros,
        plane,
        block - j,
      );
    }
    const first = bytes(block * size),
      down = STEP * <usize>block;
    for (let row = 0; row < 4; row++) {
      const at = corner + ((<usize>row) << 6),
        from = first + gStride * <usize>min(row, rows - 1) + own;
      v128.store(at, sub(v128.load(gRe + from), v128.load(sumRe + stride * <usize>row + own)));
      v128.store(at, sub(v128.load(gIm + from), v128.load(sumIm + stride * <usize>row + own)), 16);
      v128.store(at, v128.load(identity + ((<usize>row) << 4)), 32);
      v128.store(at, zero(), 48);
    }
    if (!factorizeCorner(diagonal + own, bias + own, ridge + own, rows)) sound = false;

    for (let j = block + 4; j < width; j += 4) {
      const at = bytes(j);
      finishColumns(sumRe + at, sumIm + at, stride, gRe + first + at, gIm + first + at, gStride, true);
      for (
        let from = finished, to = columnAt(rStrips, width, j) + down;
        from < finished + 128;
        from += 32, to += STEP
      ) {
        packFour(to, plane, v128.load(from), v128.load(from, 16));
      }
    }
    for (let j = 0; j < block; j += 4) {
      const at = bytes(j);
      finishColumns(sumRe + at, sumIm + at, stride, 0, 0, 0, false);
      let squares = v128.load(below + at),
        out = first + at,
        to = columnAt(xStrips, width, j) + down;
      for (let from = finished; from < finished + ((<usize>rows) << 5); from += 32, to += STEP, out += gStride) {
        const re = v128.load(from),
          im = v128.load(from, 16);
        packFour(to, plane, re, im);
        v128.store(xRe + out, re);
        v128.store(xIm + out, im);
        squares = add(squares, squared(re, im));
      }
      v128.store(below + at, squares);
    }
    let squares = zero();
    for (let row = 0; row < rows; row++) {
      const re = v128.load(corner + ((<usize>row) << 6), 32),
        im = v128.load(corner + ((<usize>row) << 6), 48);
      const to = columnAt(xStrips, width, block) + down + STEP * <usize>row,
        out = first + gStride * <usize>row + own;
      packFour(to, plane, re, im);
      if ((block & 4) === 0) packFour(to + 16, plane, zero(), zero());
      storeLanes(xRe + out, re, rows);
      storeLanes(xIm + out, im, rows);
      squares = add(squares, v128.and(squared(re, im), firstLanes(row)));
    }
    v128.store(below + own, squares);
  }

  let inflation: f32 = 0;
  for (let row = 0; row < size; row++) {
    const at = bytes(row),
      rest = load<f32>(below + at),
      lambda = load<f32>(ridge + at);
    const total = load<f32>(diagonal + at) + rest;
    store<f32>(diagonal + at, total);
    store<f32>(bias + at, load<f32>(bias + at) - lambda * rest);
    const ratio = total * (load<f32>(gRe + bytes(row * size + row)) + lambda);
    if (!(ratio <= inflation)) inflation = ratio;
    sound = sound && ratio < 1e30;
  }
  return sound ? inflation : Infinity;
}

/** Eliminates within the corner. False if a pivot is unusable. */
function factorizeCorner(diagonal: usize, bias: usize, ridge: usize, rows: i32): bool {
  let sound = true;
  for (let row = 0; row < rows; row++) {
    const at = corner + ((<usize>row) << 6);
    let rRe = v128.load(at),
      rIm = v128.load(at, 16),
      xRe = v128.load(at, 32),
      xIm = v128.load(at, 48);
    for (let above = corner; above < at; above += 64) {
      const a = v128.load32_splat(above + bytes(row)),
        b = v128.load32_splat(above + bytes(row), 16);
      const p = v128.load(above),
        q = v128.load(above, 16),
        x = v128.load(above, 32),
        y = v128.load(above, 48);
      rRe = sub(rRe, add(mul(a, p), mul(b, q)));
      rIm = sub(rIm, sub(mul(a, q), mul(b, p)));
      xRe = sub(xRe, add(mul(a, x), mul(b, y)));
      xIm = sub(xIm, sub(mul(a, y), mul(b, x)));
    }
    v128.store(at, rRe);
    const schur = load<f32>(at + bytes(row)),
      pivot = schur + load<f32>(ridge + bytes(row));
    const usable = pivot > 1e-30 && pivot < 1e30;
    sound = sound && usable;
    const inverse: f32 = usable ? 1 / pivot : 0,
      scale = splat(Mathf.sqrt(inverse));
    store<f32>(diagonal + bytes(row), inverse);
    store<f32>(bias + bytes(row), schur * inverse);
    v128.store(at, mul(scale, rRe));
    v128.store(at, mul(scale, rIm), 16);
    v128.store(at, mul(scale, xRe), 32);
    v128.store(at, mul(scale, xIm), 48);
  }
  return sound;
}

/** `finished` = the corner's X times (G − sum), where G counts as zero in X's columns. */
/* inline */ function finishColumns(
  sumRe: usize,
  sumIm: usize,
  stride: usize,
  gRe: usize,
  gIm: usize,
  gStride: usize,
  inR: bool,
): void {
  const re0 = rest(gRe, sumRe, inR),
    im0 = rest(gIm, sumIm, inR);
  storeRow(0, mul(factor(0, 0), re0), mul(factor(0, 0), im0));
  const re1 = rest(gRe + gStride, sumRe + stride, inR),
    im1 = rest(gIm + gStride, sumIm + stride, inR);
  storeRow(
    1,
    add(mul(factor(1, 1), re1), real(1, 0, re0, im0)),
    add(mul(factor(1, 1), im1), imaginary(1, 0, re0, im0)),
  );
  const re2 = rest(gRe + 2 * gStride, sumRe + 2 * stride, inR),
    im2 = rest(gIm + 2 * gStride, sumIm + 2 * stride, inR);
  storeRow(
    2,
    add(add(mul(factor(2, 2), re2), real(2, 1, re1, im1)), real(2, 0, re0, im0)),
    add(add(mul(factor(2, 2), im2), imaginary(2, 1, re1, im1)), imaginary(2, 0, re0, im0)),
  );
  const re3 = rest(gRe + 3 * gStride, sumRe + 3 * stride, inR),
    im3 = rest(gIm + 3 * gStride, sumIm + 3 * stride, inR);
  storeRow(
    3,
    add(add(mul(factor(3, 3), re3), real(3, 2, re2, im2)), add(real(3, 1, re1, im1), real(3, 0, re0, im0))),
    add(
      add(mul(factor(3, 3), im3), imaginary(3, 2, re2, im2)),
      add(imaginary(3, 1, re1, im1), imaginary(3, 0, re0, im0)),
    ),
  );
}

/* inline */ function rest(gram: usize, sum: usize, inR: bool): v128 {
  return sub(inR ? v128.load(gram) : zero(), v128.load(sum));
}
/* inline */ function factor(row: usize, column: usize): v128 {
  return v128.load32_splat(corner + (row << 6) + 32 + (column << 2));
}
/* inline */ function real(row: usize, column: usize, re: v128, im: v128): v128 {
  return sub(mul(factor(row, column), re), mul(factor(row, column + 4), im));
}
/* inline */ function imaginary(row: usize, column: usize, re: v128, im: v128): v128 {
  return add(mul(factor(row, column), im), mul(factor(row, column + 4), re));
}
/* inline */ function storeRow(row: usize, re: v128, im: v128): void {
  v128.store(finished + (row << 5), re);
  v128.store(finished + (row << 5), im, 16);
}
