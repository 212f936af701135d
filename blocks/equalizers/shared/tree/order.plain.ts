import { plain, type Planes } from '../../../../src/api.js';
import { indexOfLeast } from './tree.plain.js';

/**
 * V-BLAST's order, last first: each turn takes the user with the least L-MMSE error, given those before it. The errors'
 * covariance is FFᴴ, so that user has the shortest row of F, and knowing it takes that row's direction out of the others.
 * `factor` is F, K×U×U, and is used up.
 */
export function sortUsers(order: Float32Array, factor: Planes, carriers: number, users: number): void {
  for (let k = 0; k < carriers; k++) {
    const left = Array.from({ length: users }, (_, user) => ({
      user,
      row: plain.part(factor, k * users + user, users),
    }));
    while (left.length > 0) {
      const [{ user, row: pivot }] = left.splice(indexOfLeast(left.map(({ row }) => plain.energy(row))), 1);
      order[k * users + left.length] = user;
      for (const { row } of left) removeDirection(row, pivot);
    }
  }
}

function removeDirection(row: Planes, { re, im }: Planes): void {
  const energy = plain.energy({ re, im }) || 1;
  let [a, b] = [0, 0];
  for (let i = 0; i < re.length; i++) {
    a += (row.re[i] * re[i] + row.im[i] * im[i]) / energy;
    b += (row.im[i] * re[i] - row.re[i] * im[i]) / energy;
  }
  for (let i = 0; i < re.length; i++) {
    row.re[i] -= a * re[i] - b * im[i];
    row.im[i] -= a * im[i] + b * re[i];
  }
}
