import { InputError } from '../../../base/errors.js';
import { needsNode } from './absent.js';

export { Buffer } from 'buffer';

export const process = {
  env: {},
  cwd: () => '/',
  get stdin(): never {
    throw needsNode('standard input');
  },
};

/** For `import.meta.resolve`, by which the HDF5 library is found. That alone is twice the size of the page. */
export function resolveModule(): never {
  throw new InputError(
    'a browser tab reads no HDF5 or MAT v7.3 file; save it as .npz or with `-v7`, or use `rxsdr monitor`',
  );
}
