import { toDb } from '../../frames/frame.js';
import type { Plan } from '../../graph/plan.js';
import { chainTo, linkModelOf } from '../../report/link-model.js';
import { theoryFor } from '../../report/theory-curve.js';
import type { Prediction } from '../protocol.js';
import { short } from './counter.js';

/** What theory expects at an equalizer's output; empty where none applies. */
export function predictionFor(plan: Plan, name: string): Prediction {
  const blocks = { find: (type: string) => plan.nodes.find(({ definition }) => definition.type === type)?.definition };
  const theory = theoryFor(plan.flowgraph, {}, name, blocks);
  if (!theory) return {};
  const power = linkModelOf(chainTo(plan.flowgraph, {}, name), blocks)!.signalPower;
  return {
    ser: short(theory.ser),
    ber: short(theory.ber),
    evmDb: theory.mse ? short(toDb(theory.mse / power)) : undefined,
  };
}
