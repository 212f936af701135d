import { readFileSync } from 'node:fs';
import { filesUnder, writeIfChanged } from './files.js';

const inEachFamily = (name) => filesUnder('blocks').filter((file) => file.split('/').slice(2).join('/') === name);

/** Gathers what the families declare besides their blocks: their fields, and the words for a missing one. */
export function buildFamilies() {
  const types = inEachFamily('fields.ts').map((file) => `export type * from './${file.split('/')[1]}/fields.js';\n`);
  writeIfChanged('blocks/fields.generated.ts', types.join('') || 'export {};\n');
  const worded = Object.assign(
    {},
    ...inEachFamily('given-by.json').map((file) => JSON.parse(readFileSync(file, 'utf8'))),
  );
  writeIfChanged(
    'src/contract/given-by.generated.ts',
    `export const worded: Readonly<Record<string, string>> = ${JSON.stringify(worded, null, 2)};\n`,
  );
}
