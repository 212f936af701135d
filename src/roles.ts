import * as portable from '../blocks/portable.generated.js';
import { roles } from '../blocks/roles.js';
import type { Block } from './contract/definition.js';
import type { Field } from './frames/frame.js';

export { roles };

/** The built-in block that plays a role. */
export function blockFor(role: keyof typeof roles): Block {
  const found = Object.values<Block>(portable).find(({ definition }) => definition.type === roles[role]);
  if (!found) throw new Error(`this build of rxsdr lacks the block \`${roles[role]}\``);
  return found;
}

/** The type of a sink that suits any frames with samples. */
export const sinkTypeFor = (has: (field: Field) => boolean): string =>
  has('estimate') && has('symbols') ? roles.errorMeter : roles.sampleLog;
