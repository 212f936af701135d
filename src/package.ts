import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from './base/errors.js';
import { version } from './base/version.generated.js';

export const packageVersion = (): string => version;

function isOurs(folder: string): boolean {
  try {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return manifest.name === 'rxsdr' && manifest.version === version;
  } catch {
    return false;
  }
}

/** The folder of rxsdr's own files. From inside a user's bundle it is the installed package, if that is still there. */
function findPackageRoot(): string | undefined {
  // A CommonJS bundle has no `import.meta.url`.
  let folder = import.meta.url ? dirname(fileURLToPath(import.meta.url)) : process.cwd();
  for (; ; folder = dirname(folder)) {
    const found = [folder, join(folder, 'node_modules', 'rxsdr')].find(isOurs);
    if (found || folder === dirname(folder)) return found;
  }
}

export function packageRoot(): string {
  const root = findPackageRoot();
  if (root) return root;
  throw new InputError(`this needs the files of rxsdr ${version}, which a bundle lacks; install it beside the bundle`);
}

/** The script of a worker thread, where there is one. */
export function threadScript(): string | undefined {
  const root = findPackageRoot();
  return [root && join(root, 'dist', 'sweep.worker.js')].find((script) => script && existsSync(script));
}

/** The folder that a twin's `rxsdr/simd/…` stands for. */
export const simdLibrary = (): string => join(packageRoot(), 'dist', 'simd');
