// Which block gives a missing field. A pipe has no registry, so this knows every block that has been defined.
import { processWide } from '../base/process-wide.js';
import type { Field } from '../frames/frame.js';
import type { Definition } from './definition.js';
import { worded } from './given-by.generated.js';

const givers = processWide('givers', new Map<Field, Set<string>>());
const mostNamed = 3;

export function noteGiver(definition: Definition): void {
  if (definition.kind === 'sink') return;
  const mayGive = 'mayGive' in definition ? (definition.mayGive ?? []) : [];
  for (const field of [...(definition.gives ?? []), ...mayGive]) {
    if (definition.kind !== 'source' && definition.needs?.includes(field)) continue;
    givers.set(field, (givers.get(field) ?? new Set<string>()).add(definition.type));
  }
}

/** In the words of a family's given-by.json, which hold in a bundle without that family too, or else from `gives`. */
export function givenBy(field: Field): string | undefined {
  if (Object.hasOwn(worded, field)) return worded[field];
  const types = [...(givers.get(field) ?? [])].toSorted().slice(0, mostNamed);
  return types.map((type) => `\`${type}\``).join(' or ') || undefined;
}
