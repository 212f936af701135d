// The readers in src/formats/ run in a tab as they are: the build gives them these files in place of Node.js's modules.
import { InputError } from '../../../base/errors.js';

export const needsNode = (what: string): InputError =>
  new InputError(`${what} needs Node.js, which a browser tab lacks; use \`rxsdr monitor\` or \`rxsdr run\``);

/** An export of a module's stand-in, or else a function that says what is missing. */
export function standIn(exported: Readonly<Record<string, unknown>>, module: string, name: string): unknown {
  return (
    exported[name] ??
    function absent() {
      throw needsNode(`this (${name} of ${module})`);
    }
  );
}
