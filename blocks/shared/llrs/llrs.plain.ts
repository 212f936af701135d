/** K×U×T×width values as users × count, in the order in which `mapper` took the bits. */
export function gatherLlrs(
  rows: Float32Array,
  llr: Float32Array,
  carriers: number,
  users: number,
  length: number,
  width: number,
  count: number,
): void {
  for (let user = 0; user < users; user++) {
    for (let i = 0; i < count; i++) {
      const symbol = Math.floor(i / width);
      const [carrier, time] = [symbol % carriers, Math.floor(symbol / carriers)];
      rows[user * count + i] = llr[((carrier * users + user) * length + time) * width + (i % width)];
    }
  }
}
