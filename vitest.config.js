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
  test: { include: ['test/**/*.test.ts'], testTimeout: 180_000, hookTimeout: 180_000 },
});
