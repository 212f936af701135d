#!/usr/bin/env node
// The one file of the program that is not built, so that an install which skipped the build can say so.
import { existsSync } from 'node:fs';

const program = new URL('../dist/cli.js', import.meta.url);
if (existsSync(program)) {
  await import(program);
} else {
  console.error(`rxsdr: this copy is not built, since the package manager ran no scripts when it took it from git.
Run \`npm pack\` in a clone of the repository, and install the .tgz file that it makes.`);
  process.exitCode = 1;
}
