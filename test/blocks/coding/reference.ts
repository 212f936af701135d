// TS 38.212 word for word, one bit at a time. It shares only the table of shifts with the product.
import { baseGraph1, baseGraph2 } from '../../../blocks/coding/ldpc/code/base-graph-tables.js';

const generators = {
  16: [16, 12, 5, 0],
  '24A': [24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0],
  '24B': [24, 23, 6, 5, 1, 0],
};

function withCrc(bits, name) {
  const powers = generators[name];
  const rest = [...bits, ...Array(powers[0]).fill(0)];
  for (let i = 0; i < bits.length; i++) if (rest[i]) for (const power of powers) rest[i + powers[0] - power] ^= 1;
  return [...bits, ...rest.slice(bits.length)];
}

const sets = [2, 3, 5, 7, 9, 11, 13, 15].map((a) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((j) => a << j).filter((z) => z <= 384),
);

/** For each row of H, the columns that hold a 1. */
export function parityChecks(graph, Z) {
  const set = sets.findIndex((sizes) => sizes.includes(Z));
  return (graph === 1 ? baseGraph1 : baseGraph2).split('\n').flatMap((line) => {
    const entries = line.split(' ').map((entry) => entry.split(/[:,]/).map(Number));
    return Array.from({ length: Z }, (_, i) => entries.map(([j, ...V]) => j * Z + ((i + (V[set] ?? 0)) % Z)));
  });
}

/** Solves H·[c w] = 0: the first 4Z rows by Gaussian elimination, and each other for its one unknown. */
function codewordOf(c, graph, Z) {
  const [H, K] = [parityChecks(graph, Z), c.length];
  const rows = H.slice(0, 4 * Z).map((row) =>
    row.reduce((sum, j) => sum ^ (j < K ? BigInt(c[j] ?? 0) : 2n << BigInt(j - K)), 0n),
  );
  for (let j = 0; j < rows.length; j++) {
    const unknown = 2n << BigInt(j);
    const pivot = rows.findIndex((row, i) => i >= j && row & unknown);
    [rows[j], rows[pivot]] = [rows[pivot], rows[j]];
    for (let i = 0; i < rows.length; i++) if (i !== j && rows[i] & unknown) rows[i] ^= rows[j];
  }
  const word = [...c, ...rows.map((row) => Number(row & 1n))];
  for (const row of H.slice(4 * Z)) word.push(row.reduce((sum, j) => sum ^ (word[j] ?? 0), 0));
  return word;
}

/** Fillers are null. */
export function transportBlock(a, { G, R, Qm, layers, rv }) {
  const A = a.length;
  const graph = A <= 292 || (A <= 3824 && R <= 0.67) || R <= 0.25 ? 2 : 1;
  const b = withCrc(a, A > 3824 ? '24A' : 16);
  const [B, Kcb] = [b.length, graph === 1 ? 8448 : 3840];
  const [L, C] = B <= Kcb ? [0, 1] : [24, Math.ceil(B / (Kcb - 24))];
  const used = (B + C * L) / C;
  const Kb = graph === 1 ? 22 : B > 640 ? 10 : B > 560 ? 9 : B > 192 ? 8 : 6;
  const Z = Math.min(...sets.flat().filter((z) => Kb * z >= used));
  const K = (graph === 1 ? 22 : 10) * Z;
  const g = [];
  for (let r = 0; r < C; r++) {
    const piece = b.slice(r * (used - L), (r + 1) * (used - L));
    const c = [...(L ? withCrc(piece, '24B') : piece), ...Array(K - used).fill(null)];
    const d = codewordOf(c, graph, Z).slice(2 * Z);
    const round = r <= C - ((G / (layers * Qm)) % C) - 1 ? Math.floor : Math.ceil;
    const E = layers * Qm * round(G / (layers * Qm * C));
    const k0 = (graph === 1 ? [0, 17, 33, 56] : [0, 13, 25, 43])[rv] * Z;
    const e = [];
    for (let j = 0; e.length < E; j++) if (d[(k0 + j) % d.length] !== null) e.push(d[(k0 + j) % d.length]);
    for (let j = 0; j < E / Qm; j++) for (let i = 0; i < Qm; i++) g.push(e[(i * E) / Qm + j]);
  }
  return g;
}
