// A folder that can only be read, of the page's own files and those dropped on it. A dropped file is not read whole.
import { resolve } from 'node:path';
import type { Files } from '../messages.js';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const files = new Map<string, { readonly blob: Blob; readonly ino: number }>();
const descriptors = new Map<number, string>();
let lastNumber = 2;

export function hold(given: Files): void {
  for (const [path, blob] of given) files.set(resolve(path), { blob, ino: ++lastNumber });
}

export const heldFiles = (): Files => Array.from(files, ([path, { blob }]) => [path, blob]);

const missing = (path: string) => Object.assign(new Error(`${path} is not among the page's files`), { code: 'ENOENT' });

export const constants = { O_RDONLY: 0 };

export function readdirSync(folder: string): string[] {
  const start = resolve(folder).replace(/\/?$/, '/');
  const inside = [...files.keys()].filter((path) => path.startsWith(start));
  return [...new Set(inside.map((path) => path.slice(start.length).split('/')[0]))];
}

export const existsSync = (path: string): boolean => files.has(resolve(path)) || readdirSync(path).length > 0;

export function realpathSync(path: string): string {
  if (!existsSync(path)) throw missing(path);
  return resolve(path);
}

export function statSync(path: string) {
  const { blob, ino = 0 } = files.get(realpathSync(path)) ?? {};
  const [isFile, isDirectory, isFIFO] = [blob !== undefined, blob === undefined, false].map((is) => () => is);
  return { size: blob?.size ?? 0, dev: 0, ino, mtimeMs: ino, isFile, isDirectory, isFIFO };
}

export function openSync(path: string): number {
  descriptors.set(++lastNumber, realpathSync(path));
  return lastNumber;
}

export const closeSync = (descriptor: number): void => void descriptors.delete(descriptor);
export const fstatSync = (descriptor: number) => statSync(descriptors.get(descriptor)!);

export function readSync(
  descriptor: number,
  into: Uint8Array,
  offset: number,
  length: number,
  position: number,
): number {
  const part = files.get(descriptors.get(descriptor)!)!.blob.slice(position, position + length);
  into.set(new Uint8Array(new FileReaderSync().readAsArrayBuffer(part)), offset);
  return part.size;
}
