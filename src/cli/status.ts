export const exitStatus = { done: 0, failed: 1, badInput: 2, expectationUnmet: 3, interrupted: 130 } as const;
