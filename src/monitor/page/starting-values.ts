import type { Param } from '../../contract/params.js';
import type { BlockType } from '../protocol.js';
import { sliderOf, type Setting } from './param-control.js';

function suggestion(declared: Param<unknown>): Setting {
  if (declared.kind === 'boolean') return false;
  if (declared.choices) return declared.kind === 'choice' ? declared.choices[0] : [declared.choices[0]];
  const { min = declared.min ?? 0, max = min, step = 1 } = sliderOf(declared) ?? {};
  // Counts, as of antennas, are powers of two by habit, and cost time.
  if (declared.integer && max >= 64 && min <= max / 8) return 2 ** Math.round(Math.log2(max / 8));
  return Number((min + step * Math.round((max - min) / 2 / step)).toPrecision(6));
}

/** Values to begin from, for the parameters that need one and have no default. */
export const startingValues = ({ declared }: BlockType): Record<string, Setting> =>
  Object.fromEntries(
    Object.entries(declared)
      .filter(([, { kind, address }]) => kind !== 'path' && kind !== 'text' && !address)
      .filter(([, param]) => param.default === undefined && (!param.optional || param.main))
      .map(([name, param]) => [name, suggestion(param)]),
  );
