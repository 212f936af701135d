import { existsSync, readdirSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { InputError, messageOf, suggest } from '../../core/errors.js';
import { limits } from '../../core/limits.js';
import { decodeText } from '../../core/text.js';
import { packageRoot } from '../../package.js';
import { withOrigin, type Flowgraph } from '../flowgraph.js';
import { parseFlowgraph } from '../parse.js';

const examplesFolder = () => join(packageRoot(), 'flowgraphs');

export const exampleNames = (): string[] =>
  readdirSync(examplesFolder())
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => file.slice(0, -'.yaml'.length));

function locate(file: string): string {
  const isFolder = existsSync(file) && statSync(file).isDirectory();
  if (existsSync(file) && !isFolder) return file;
  if (isFolder && existsSync(join(file, 'flowgraph.yaml'))) return join(file, 'flowgraph.yaml');
  const name = file.replace(/\.yaml$/, '');
  if (exampleNames().includes(name)) return join(examplesFolder(), `${name}.yaml`);
  if (isFolder) throw new InputError('this is a folder, and it has no flowgraph.yaml', { file });
  const hint = /[./\\]/.test(file) ? '' : `, and no such example; ${suggest(file, exampleNames())}`;
  throw new InputError(`there is no such file${hint}`, { file });
}

/** Reads a flowgraph file, or a shipped example by its bare name. Its paths stay relative to the file. */
export async function loadFlowgraph(fileOrExample: string): Promise<Flowgraph> {
  const file = locate(fileOrExample);
  const { size } = statSync(file);
  if (size > limits.flowgraphBytes) {
    throw new InputError(`a flowgraph may have ${limits.flowgraphBytes} bytes at most, and this has ${size}`, { file });
  }
  const bytes = await readFile(file).catch((error: unknown) => {
    throw new InputError(`cannot be read: ${messageOf(error)}`, { file });
  });
  return withOrigin(parseFlowgraph(decodeText(bytes), file), { folder: dirname(resolve(file)) });
}
