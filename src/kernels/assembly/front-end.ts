// A `table` has one entry for each stream. Rows are written in order, so each covers the overrun of the one before.
import { cosineOf, exp2, log2, one, sineOf } from './lib/elementary';
import { add, bytes, mul, splat, squared, sub, zero } from './lib/lanes';
import { take } from './lib/scratch';

/* inline */ function entryOf(table: usize, row: i32, entries: i32, width: i32): usize {
  return table + bytes((row % entries) * width);
}

/** Stores x·(cosine + j·sine). */
/* inline */ function storeTurned(outRe: usize, outIm: usize, x: v128, y: v128, cosine: v128, sine: v128): void {
  v128.store(outRe, sub(mul(x, cosine), mul(y, sine)));
  v128.store(outIm, add(mul(x, sine), mul(y, cosine)));
}

/* inline */ function wrapped(cycles: f64): f32 {
  return <f32>(cycles - nearest(cycles));
}

/** In double precision, so that neither the signal's scale nor the frame's length matters. */
export function streamPowers(out: usize, re: usize, im: usize, streams: i32, rows: i32, columns: i32): void {
  const share = 1.0 / (<f64>(rows / streams) * <f64>columns);
  for (let row = 0; row < rows; row++) {
    let pairs = f64x2.splat(0);
    let i = bytes(row * columns);
    for (const end = i + bytes(columns & ~1); i < end; i += 8) {
      const x = f64x2.promote_low_f32x4(v128.load64_zero(re + i)),
        y = f64x2.promote_low_f32x4(v128.load64_zero(im + i));
      pairs = f64x2.add(pairs, f64x2.add(f64x2.mul(x, x), f64x2.mul(y, y)));
    }
    let total = f64x2.extract_lane(pairs, 0) + f64x2.extract_lane(pairs, 1);
    if (columns & 1) {
      const x = <f64>load<f32>(re + i),
        y = <f64>load<f32>(im + i);
      total += x * x + y * y;
    }
    const at = out + 2 * bytes(row % streams);
    store<f64>(at, (row < streams ? 0 : load<f64>(at)) + total * share);
  }
}

export function mixIq(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  table: usize,
  entries: i32,
  rows: i32,
  columns: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const entry = entryOf(table, row, entries, 6);
    const a = v128.load32_splat(entry),
      b = v128.load32_splat(entry, 4),
      c = v128.load32_splat(entry, 8),
      d = v128.load32_splat(entry, 12),
      e = v128.load32_splat(entry, 16),
      f = v128.load32_splat(entry, 20);
    for (let i = bytes(row * columns), end = i + bytes(columns); i < end; i += 16) {
      const x = v128.load(re + i),
        y = v128.load(im + i);
      v128.store(outRe + i, add(add(mul(a, x), mul(b, y)), c));
      v128.store(outIm + i, add(add(mul(d, x), mul(e, y)), f));
    }
  }
}

/* inline */ function level(x: v128, step: v128, top: v128, half: v128): v128 {
  return f32x4.pmax(f32x4.pmin(add(f32x4.floor(f32x4.div(x, step)), half), top), f32x4.neg(top));
}

export function quantize(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  table: usize,
  entries: i32,
  rows: i32,
  columns: i32,
): void {
  const half = splat(0.5);
  for (let row = 0; row < rows; row++) {
    const entry = entryOf(table, row, entries, 3);
    const step = v128.load32_splat(entry),
      top = v128.load32_splat(entry, 4),
      outputStep = v128.load32_splat(entry, 8);
    for (let i = bytes(row * columns), end = i + bytes(columns); i < end; i += 16) {
      v128.store(outRe + i, mul(outputStep, level(v128.load(re + i), step, top, half)));
      v128.store(outIm + i, mul(outputStep, level(v128.load(im + i), step, top, half)));
    }
  }
}

/* inline */ function driveAt(re: usize, im: usize, scale: v128): v128 {
  return squared(mul(v128.load(re), scale), mul(v128.load(im), scale));
}

export function compress(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  table: usize,
  entries: i32,
  rows: i32,
  columns: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const entry = entryOf(table, row, entries, 3);
    const scale = v128.load32_splat(entry),
      smoothness = v128.load32_splat(entry, 4),
      root = splat(-0.5 / load<f32>(entry, 4)),
      fullTurn = splat(2 * load<f32>(entry, 8));
    const first = bytes(row * columns),
      end = first + bytes(columns);
    // The series wait on one another, so short passes, whose rounds overlap, are faster than one long pass. The
    // output holds what passes between them. log₂(1 + 2^z) = max(z, 0) + log₂(1 + 2^−|z|), in which nothing overflows.
    for (let i = first; i < end; i += 16) v128.store(outRe + i, mul(smoothness, log2(driveAt(re + i, im + i, scale))));
    for (let i = first; i < end; i += 16) v128.store(outIm + i, exp2(f32x4.neg(f32x4.abs(v128.load(outRe + i)))));
    for (let i = first; i < end; i += 16) {
      v128.store(outRe + i, add(f32x4.pmax(v128.load(outRe + i), zero()), log2(add(one(), v128.load(outIm + i)))));
    }
    for (let i = first; i < end; i += 16) v128.store(outRe + i, exp2(mul(root, v128.load(outRe + i))));
    for (let i = first; i < end; i += 16) {
      const gain = v128.load(outRe + i),
        cycles = sub(fullTurn, f32x4.div(fullTurn, add(one(), driveAt(re + i, im + i, scale))));
      storeTurned(
        outRe + i,
        outIm + i,
        v128.load(re + i),
        v128.load(im + i),
        mul(gain, cosineOf(cycles)),
        mul(gain, sineOf(cycles)),
      );
    }
  }
}

export function addGated(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  noiseRe: usize,
  noiseIm: usize,
  gateRe: usize,
  gateIm: usize,
  table: usize,
  entries: i32,
  rows: i32,
  columns: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const entry = entryOf(table, row, entries, 2);
    const deviation = v128.load32_splat(entry),
      threshold = v128.load32_splat(entry, 4);
    for (let i = bytes(row * columns), end = i + bytes(columns); i < end; i += 16) {
      const gated = v128.and(deviation, f32x4.ge(squared(v128.load(gateRe + i), v128.load(gateIm + i)), threshold));
      v128.store(outRe + i, add(v128.load(re + i), mul(gated, v128.load(noiseRe + i))));
      v128.store(outIm + i, add(v128.load(im + i), mul(gated, v128.load(noiseIm + i))));
    }
  }
}

function phasorsOf(cosines: usize, sines: usize, angles: usize, count: i32): void {
  for (let i: usize = 0; i < bytes(count); i += 16) {
    const cycles = v128.load(angles + i);
    v128.store(cosines + i, cosineOf(cycles));
    v128.store(sines + i, sineOf(cycles));
  }
}

const SPAN = 128;

/** Entries `from` to `to` of a table whose entry n is the phasor of sample first + n·stride. */
function tabulatePhasors(cosines: usize, sines: usize, rate: f64, first: f64, stride: f64, from: i32, to: i32): void {
  for (let n = from; n < to; n++) store<f32>(sines + bytes(n), wrapped(rate * (first + stride * <f64>n)));
  phasorsOf(cosines + bytes(from), sines + bytes(from), sines + bytes(from), to - from);
}

/**
 * Sample n turns by its span's phasor times the phasor of n mod SPAN. Both come from n alone, so no error builds up, and
 * where a frame starts makes no difference.
 */
export function shiftFrequency(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  rates: usize,
  entries: i32,
  rows: i32,
  columns: i32,
  start: f64,
): void {
  const offset = <i32>(<i64>start % SPAN),
    spans = (offset + columns + SPAN - 1) / SPAN;
  const cosines = take(bytes(SPAN)),
    sines = take(bytes(SPAN)),
    spanCosines = take(bytes(spans)),
    spanSines = take(bytes(spans));
  for (let row = 0; row < rows; row++) {
    if (row === 0 || entries > 1) {
      const rate = load<f64>(entryOf(rates, row, entries, 2));
      tabulatePhasors(cosines, sines, rate, 0, 1, spans > 1 ? 0 : offset, min(offset + columns, SPAN));
      tabulatePhasors(spanCosines, spanSines, rate, start - <f64>offset, SPAN, 0, spans);
    }
    for (let span = 0, first = -offset; span < spans; span++, first += SPAN) {
      const cosine = v128.load32_splat(spanCosines + bytes(span)),
        sine = v128.load32_splat(spanSines + bytes(span));
      const origin = bytes(row * columns + first);
      for (let n = bytes(max(-first, 0)), end = bytes(min(columns - first, SPAN)); n < end; n += 16) {
        const c = v128.load(cosines + n),
          s = v128.load(sines + n),
          i = origin + n;
        storeTurned(
          outRe + i,
          outIm + i,
          v128.load(re + i),
          v128.load(im + i),
          sub(mul(c, cosine), mul(s, sine)),
          add(mul(c, sine), mul(s, cosine)),
        );
      }
    }
  }
}

/** One lane at a time: a running sum in double precision. */
export function walkPhases(out: usize, phases: usize, steps: usize, deviations: usize, walks: i32, length: i32): void {
  for (let walk = 0; walk < walks; walk++) {
    const deviation = load<f64>(deviations + 2 * bytes(walk));
    let phase = load<f64>(phases + 2 * bytes(walk));
    for (let i = bytes(walk * length), end = i + bytes(length); i < end; i += 4) {
      phase += deviation * <f64>load<f32>(steps + i);
      store<f32>(out + i, wrapped(phase));
    }
    store<f64>(phases + 2 * bytes(walk), phase);
  }
}

export function turnPhases(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  cycles: usize,
  period: i32,
  count: i32,
): void {
  const cosines = take(bytes(period)),
    sines = take(bytes(period));
  phasorsOf(cosines, sines, cycles, period);
  for (let origin: usize = 0; origin < bytes(count); origin += bytes(period)) {
    for (let n: usize = 0; n < bytes(period); n += 16) {
      const i = origin + n;
      storeTurned(
        outRe + i,
        outIm + i,
        v128.load(re + i),
        v128.load(im + i),
        v128.load(cosines + n),
        v128.load(sines + n),
      );
    }
  }
}

export function addPlaneWaves(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  rates: usize,
  amplitudes: usize,
  carriers: i32,
  rows: i32,
  columns: i32,
): void {
  for (let row = 0; row < carriers * rows; row++) {
    const place = splat(<f32>(row % rows));
    for (let n: usize = 0; n < bytes(columns); n += 16) {
      const phase = mul(place, v128.load(rates + n)),
        amplitude = v128.load(amplitudes + n),
        i = bytes(row * columns) + n;
      const cycles = sub(phase, f32x4.nearest(phase));
      v128.store(outRe + i, add(v128.load(re + i), mul(amplitude, cosineOf(cycles))));
      v128.store(outIm + i, add(v128.load(im + i), mul(amplitude, sineOf(cycles))));
    }
  }
}
