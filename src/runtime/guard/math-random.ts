/** Runs `task` with `draw` in the place of `Math.random`, where the host allows that. */
export function withMathRandom<T>(draw: () => number, task: () => T): T {
  const { random } = Math;
  Reflect.set(Math, 'random', draw);
  try {
    return task();
  } finally {
    Reflect.set(Math, 'random', random);
  }
}
