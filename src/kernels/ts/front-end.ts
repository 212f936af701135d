// A `table` has one entry for each stream. Row r is stream r mod `entries`.
import { energy, type Planes } from './planes.js';

/** Calls `change` with each sample's index and its stream's entry. */
function eachSample(
  table: Float32Array,
  entries: number,
  rows: number,
  columns: number,
  change: (i: number, entry: Float32Array) => void,
): void {
  const width = table.length / entries;
  for (let row = 0, i = 0; row < rows; row++) {
    const entry = table.subarray((row % entries) * width);
    for (let column = 0; column < columns; column++, i++) change(i, entry);
  }
}

type Layout = [table: Float32Array, entries: number, rows: number, columns: number];

export function streamPowers(out: Float64Array, a: Planes, streams: number, rows: number, columns: number): void {
  out.fill(0);
  const samples = (rows / streams) * columns;
  for (let row = 0; row < rows; row++) out[row % streams] += energy(a, row * columns, (row + 1) * columns) / samples;
}

export function mixIq(out: Planes, a: Planes, ...layout: Layout): void {
  eachSample(...layout, (i, mix) => {
    out.re[i] = mix[0] * a.re[i] + mix[1] * a.im[i] + mix[2];
    out.im[i] = mix[3] * a.re[i] + mix[4] * a.im[i] + mix[5];
  });
}

export function quantize(out: Planes, a: Planes, ...layout: Layout): void {
  const level = (x: number, step: number, top: number) =>
    Math.max(-top, Math.min(top, Math.floor(Math.fround(x / step)) + 0.5));
  eachSample(...layout, (i, entry) => {
    out.re[i] = entry[2] * level(a.re[i], entry[0], entry[1]);
    out.im[i] = entry[2] * level(a.im[i], entry[0], entry[1]);
  });
}

export function compress(out: Planes, a: Planes, ...layout: Layout): void {
  eachSample(...layout, (i, entry) => {
    const drive = (a.re[i] * entry[0]) ** 2 + (a.im[i] * entry[0]) ** 2;
    const smoothness = entry[1];
    // (1 + drive^p)^(1/p), with no power that could overflow.
    const loss = Math.max(drive, 1) * (1 + Math.min(drive, 1 / drive) ** smoothness) ** (1 / smoothness);
    turn(out, a, i, (entry[2] * 2 * drive) / (1 + drive), 1 / Math.sqrt(loss));
  });
}

export function addGated(out: Planes, a: Planes, noise: Planes, gate: Planes, ...layout: Layout): void {
  eachSample(...layout, (i, entry) => {
    const deviation = gate.re[i] ** 2 + gate.im[i] ** 2 >= entry[1] ? entry[0] : 0;
    out.re[i] = a.re[i] + deviation * noise.re[i];
    out.im[i] = a.im[i] + deviation * noise.im[i];
  });
}

function turn(out: Planes, a: Planes, i: number, cycles: number, gain = 1): void {
  const angle = 2 * Math.PI * (cycles - Math.round(cycles));
  const [cosine, sine] = [gain * Math.cos(angle), gain * Math.sin(angle)];
  out.re[i] = a.re[i] * cosine - a.im[i] * sine;
  out.im[i] = a.re[i] * sine + a.im[i] * cosine;
}

export function shiftFrequency(
  out: Planes,
  a: Planes,
  rates: Float64Array,
  entries: number,
  rows: number,
  columns: number,
  start: number,
): void {
  for (let row = 0, i = 0; row < rows; row++) {
    for (let time = 0; time < columns; time++, i++) turn(out, a, i, rates[row % entries] * (start + time));
  }
}

export function walkPhases(
  out: Float32Array,
  phases: Float64Array,
  steps: Float32Array,
  deviations: Float64Array,
  walks: number,
  length: number,
): void {
  for (let walk = 0, i = 0; walk < walks; walk++) {
    for (let time = 0; time < length; time++, i++) {
      phases[walk] += deviations[walk] * steps[i];
      out[i] = phases[walk] - Math.round(phases[walk]);
    }
  }
}

export function turnPhases(out: Planes, a: Planes, cycles: Float32Array, period: number, count: number): void {
  for (let i = 0; i < count; i++) turn(out, a, i, cycles[i % period]);
}

export function addPlaneWaves(
  out: Planes,
  a: Planes,
  rates: Float32Array,
  amplitudes: Float32Array,
  carriers: number,
  rows: number,
  columns: number,
): void {
  for (let row = 0, i = 0; row < carriers * rows; row++) {
    for (let column = 0; column < columns; column++, i++) {
      const angle = 2 * Math.PI * Math.fround(rates[column] * (row % rows));
      out.re[i] = a.re[i] + amplitudes[column] * Math.cos(angle);
      out.im[i] = a.im[i] + amplitudes[column] * Math.sin(angle);
    }
  }
}
