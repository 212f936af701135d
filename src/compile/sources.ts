import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, suggest } from '../base/errors.js';

export interface Source {
  /** A flat name without its ending, by which the other sources import it. */
  readonly name: string;
  /** As the compiler takes it. */
  readonly text: string;
}

const libraryPrefix = 'rxsdr/simd/';

function locate(specifier: string, file: string, library: string): string {
  if (specifier.startsWith(libraryPrefix)) {
    const known = readdirSync(library).map((name) => basename(name, '.simd.ts'));
    const name = specifier.slice(libraryPrefix.length);
    if (known.includes(name)) return join(library, `${name}.simd.ts`);
    throw new InputError(`there is no ${specifier}; ${suggest(name, known)}`, { file });
  }
  const path = resolve(dirname(file), `${specifier.replace(/\.[jt]s$/, '')}.ts`);
  if (specifier.startsWith('.') && existsSync(path)) return path;
  throw new InputError(`cannot import ${specifier}; a twin takes the files beside it and ${libraryPrefix}…`, { file });
}

/** A twin's source and all that it imports, by their paths. The twin comes first. */
export function sourcesOf(entry: string, library: string): Map<string, Source> {
  const sources = new Map<string, Source>();
  const visit = (file: string): string => {
    if (sources.has(file)) return sources.get(file)!.name;
    const isTaken = (name: string) => [...sources.values()].some((source) => source.name === name);
    let name = basename(file, '.ts');
    while (isTaken(name)) name = `_${name}`;
    sources.set(file, { name, text: '' });
    const text = readFileSync(file, 'utf8')
      // A decorator on a function is not TypeScript, so the sources spell it as a comment that linters can read.
      .replaceAll('/* inline */', '@inline')
      .replace(
        /^((?:import|export|\})[^'"\n(=]* from )['"]([^'"]+)['"]/gm,
        (_, start: string, specifier: string) => `${start}'./${visit(locate(specifier, file, library))}'`,
      );
    sources.set(file, { name, text });
    return name;
  };
  visit(entry);
  return sources;
}
