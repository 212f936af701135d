import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (name) => fileURLToPath(new URL(`src/${name}.ts`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^rxsdr$/, replacement: source('index') },
      { find: /^rxsdr\/node$/, replacement: source('node') },
      { find: /^rxsdr\/testing$/, replacement: source('testing') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    // Vitest leaves one core free, which on two would be half the machine.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
