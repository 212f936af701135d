import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { version } from './base/version.generated.js';

const isOurs = (file: string) => existsSync(file) && JSON.parse(readFileSync(file, 'utf8')).name === 'rxsdr';

/** The folder of rxsdr's package.json, from the source and from the build alike. */
export function packageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!isOurs(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

export const packageVersion = (): string => version;

/** The folder that a twin's `rxsdr/simd/…` stands for. */
export const simdLibrary = (): string => join(packageRoot(), 'dist', 'simd');
