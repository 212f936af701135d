// A block's parameters change between two frames, in a pipe, a chain or the monitor.
import type { ParamValues } from '../contract/params.js';
import type { Shape } from '../frames/frame.js';
import { isBypassed, isStateful, type Configured } from '../contract/rules.js';

export const sameParams = (a: ParamValues, b: ParamValues): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The sizes that a block's state is laid out by. The length is not among them: a stream may be cut anywhere. */
export const rowsOf = ({ carriers, streams, users, antennas }: Shape): string =>
  `${carriers} ${streams} ${users} ${antennas}`;

/** What a stage works out once, when it is made. */
function natureOf(block: Configured): string {
  const { definition, params, data } = block;
  const count = definition.kind === 'source' && definition.count?.(params, data);
  return [isBypassed(block), isStateful(block), count].join();
}

/** Whether the stage of `earlier` can go on as `later`, with its state. */
export const canReconfigure = (earlier: Configured, later: Configured): boolean =>
  later.definition.reconfigure !== undefined &&
  later.definition === earlier.definition &&
  later.name === earlier.name &&
  !sameParams(earlier.params, later.params) &&
  natureOf(earlier) === natureOf(later);
