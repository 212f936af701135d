import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (name) => fileURLToPath(new URL(`src/${name}.ts`, import.meta.url));
const slow = 'test/**/*.slow.test.ts';

export default defineConfig({
  resolve: {
    alias: [
      { find: /^rxsdr$/, replacement: source('index') },
      { find: /^rxsdr\/node$/, replacement: source('node') },
      { find: /^rxsdr\/testing$/, replacement: source('testing') },
    ],
  },
  test: {
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [slow] } },
      { extends: true, test: { name: 'slow', include: [slow] } },
    ],
    // Importing the library anew for each file would take longer than most files' tests. So a test must undo
    // whatever it changes in its process.
    isolate: false,
    restoreMocks: true,
    // Vitest leaves one core free, which on two would be half the machine.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
