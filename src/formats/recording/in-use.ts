// The files that this process is reading or writing as recordings. A flowgraph's paths are checked before it runs, but
// a hand-written pipe has no such check, and a shell's `<` and `>>` have no path.
import { fstatSync, statSync } from 'node:fs';
import { InputError } from '../../base/errors.js';

type Use = 'read' | 'write';

const claims = new Set<{ readonly use: Use; readonly identities: readonly string[] }>();

/** The same for every name and link of one regular file. */
function identityOf(path: string, use: Use): string[] {
  try {
    const stats = path === '-' ? fstatSync(use === 'read' ? 0 : 1, { bigint: true }) : statSync(path, { bigint: true });
    return stats.isFile() ? [`${stats.dev}:${stats.ino}`] : [];
  } catch {
    return [];
  }
}

export function refuseIfInUse(paths: readonly string[]): void {
  for (const path of paths) {
    const [identity] = identityOf(path, 'write');
    const claim = [...claims].find(({ identities }) => identities.includes(identity));
    if (!claim) continue;
    const name = path === '-' ? 'standard output' : path;
    throw new InputError(
      claim.use === 'read'
        ? `${name} is this run's own input, which it must not overwrite; write to another path`
        : `${name} is being written already; give each stream a \`record\` block and a path of its own`,
    );
  }
}

/** Returns the function that gives the files up. */
export function claim(paths: readonly string[], use: Use): () => void {
  const claimed = { use, identities: paths.flatMap((path) => identityOf(path, use)) };
  claims.add(claimed);
  return () => void claims.delete(claimed);
}
