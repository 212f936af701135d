import { closeSync, fstatSync, openSync, readSync, realpathSync, statSync } from './fs.js';

export const stat = async (path: string) => statSync(path);
export const realpath = async (path: string) => realpathSync(path);

export async function open(path: string) {
  const descriptor = openSync(path);
  return {
    read: async (buffer: Uint8Array, offset: number, length: number, position: number) => ({
      buffer,
      bytesRead: readSync(descriptor, buffer, offset, length, position),
    }),
    stat: async () => fstatSync(descriptor),
    close: async () => closeSync(descriptor),
  };
}

export async function readFile(path: string, encoding?: BufferEncoding): Promise<Buffer | string> {
  const [file, whole] = [await open(path), Buffer.alloc(statSync(path).size)];
  await file.read(whole, 0, whole.length, 0).finally(file.close);
  return encoding ? whole.toString(encoding) : whole;
}
