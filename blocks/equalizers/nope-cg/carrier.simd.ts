import { takeFloats, takeVector, Vector } from 'rxsdr/simd/vectors';

// The carrier in hand, in units where H has a mean column energy of 1 and y an energy of 1.
export let antennas = 0;
export let users = 0;
export let length = 0;
export let channel: Vector = 0;
/** What turns a product with `channel` into these units. */
export let channelScale: f32 = 0;
export let signal: Vector = 0;
/** The columns' energies, then zeros to the end of a vector. */
export let gains: usize = 0;

// What a solver leaves: x, and for each user its bias and Ex·(1 − bias).
export let solution: Vector = 0;
export let biases: usize = 0;
export let uncertainties: usize = 0;

export function prepareCarriers(rows: i32, columns: i32, times: i32): void {
  antennas = rows;
  users = columns;
  length = times;
  signal = takeVector(antennas * length);
  gains = takeFloats(users);
  solution = takeVector(users * length);
  biases = takeFloats(users);
  uncertainties = takeFloats(users);
}

export function useChannel(matrix: Vector, factor: f32): void {
  channel = matrix;
  channelScale = factor;
}
