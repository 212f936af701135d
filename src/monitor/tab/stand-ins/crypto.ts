import { sha512 } from '@noble/hashes/sha2.js';
import { needsNode } from './absent.js';

/** For SigMF's checksums. The browser's own digest cannot take a file in pieces. */
export function createHash(algorithm: string) {
  if (algorithm !== 'sha512') throw needsNode(algorithm);
  const hash = sha512.create();
  return {
    update: (bytes: Uint8Array) => void hash.update(bytes),
    digest: (encoding: BufferEncoding) => Buffer.from(hash.digest()).toString(encoding),
  };
}
