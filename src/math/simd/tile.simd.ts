// The register tile under every matrix product: four rows by four columns of the result.
import { add, bytes, mul, storeLanes, sub, zero } from './lanes.simd';

/** A panel holds four rows of the left factor: for each inner index, four real parts and then four imaginary parts. */
export const PANEL_STEP: usize = 32;

/** Packs four columns of a matrix, conjugated, as four rows of its adjoint. */
/* inline */ export function packAdjoint(panel: usize, re: usize, im: usize, stride: usize, inner: i32): void {
  for (let k = 0; k < inner; k++, panel += PANEL_STEP, re += stride, im += stride) {
    v128.store(panel, v128.load(re));
    v128.store(panel, f32x4.neg(v128.load(im)), 16);
  }
}

export function packRows(panel: usize, re: usize, im: usize, rows: i32, inner: i32): void {
  for (let row = 0; row < 4; row++) {
    const start = bytes(min(row, rows - 1) * inner);
    let to = panel + bytes(row);
    for (let i = start; i < start + bytes(inner); i += 4, to += PANEL_STEP) {
      store<i32>(to, load<i32>(re + i));
      store<i32>(to, load<i32>(im + i), 16);
    }
  }
}

/** out = panel · b, of which `rows` × `columns` are stored, for b with `inner` rows. */
export function tile(
  outRe: usize,
  outIm: usize,
  outStride: usize,
  rows: i32,
  columns: i32,
  panel: usize,
  bRe: usize,
  bIm: usize,
  bStride: usize,
  inner: i32,
): void {
  let re0 = zero(),
    re1 = zero(),
    re2 = zero(),
    re3 = zero();
  let im0 = zero(),
    im1 = zero(),
    im2 = zero(),
    im3 = zero();
  for (
    const end = panel + <usize>inner * PANEL_STEP;
    panel < end;
    panel += PANEL_STEP, bRe += bStride, bIm += bStride
  ) {
    const x = v128.load(bRe),
      y = v128.load(bIm);
    let a = v128.load32_splat(panel, 0),
      b = v128.load32_splat(panel, 16);
    re0 = add(re0, sub(mul(a, x), mul(b, y)));
    im0 = add(im0, add(mul(a, y), mul(b, x)));
    a = v128.load32_splat(panel, 4);
    b = v128.load32_splat(panel, 20);
    re1 = add(re1, sub(mul(a, x), mul(b, y)));
    im1 = add(im1, add(mul(a, y), mul(b, x)));
    a = v128.load32_splat(panel, 8);
    b = v128.load32_splat(panel, 24);
    re2 = add(re2, sub(mul(a, x), mul(b, y)));
    im2 = add(im2, add(mul(a, y), mul(b, x)));
    a = v128.load32_splat(panel, 12);
    b = v128.load32_splat(panel, 28);
    re3 = add(re3, sub(mul(a, x), mul(b, y)));
    im3 = add(im3, add(mul(a, y), mul(b, x)));
  }
  storeLanes(outRe, re0, columns);
  storeLanes(outIm, im0, columns);
  if (rows < 2) return;
  storeLanes((outRe += outStride), re1, columns);
  storeLanes((outIm += outStride), im1, columns);
  if (rows < 3) return;
  storeLanes((outRe += outStride), re2, columns);
  storeLanes((outIm += outStride), im2, columns);
  if (rows < 4) return;
  storeLanes(outRe + outStride, re3, columns);
  storeLanes(outIm + outStride, im3, columns);
}
