// A line in each file that we write, by which a later run knows that the file is its own to replace.
import { fileBytes } from './bytes.js';

/** Holds the file's size, since MATLAB's `save -append` adds a user's variables and leaves the header as it was. */
export const stampFor = (fileSize: number): string =>
  `written by rxsdr, layout 1, ${String(fileSize).padStart(16, '0')} bytes`;

/** The stamp is in a MAT file's header, and at the end of a zip file. */
export function bearsStamp(path: string): boolean {
  const file = fileBytes(path);
  const length = Math.min(file.size, 128);
  return [0, file.size - length].some((offset) => file.read(offset, length).includes(stampFor(file.size)));
}
