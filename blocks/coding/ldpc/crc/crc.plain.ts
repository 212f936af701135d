/** bits(D)·D^length modulo D^length + polynomial(D), with the first bit highest. */
export function remainder(bits: Uint8Array, count: number, polynomial: number, length: number): number {
  let register = 0;
  for (let i = 0; i < count; i++) {
    const carry = (register >> (length - 1)) ^ bits[i];
    register = ((register << 1) & (2 ** length - 1)) ^ (carry ? polynomial : 0);
  }
  return register;
}
