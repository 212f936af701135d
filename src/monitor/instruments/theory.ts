import { toDb } from '../../frames/frame.js';
import type { Plan } from '../../graph/plan.js';
import { theoryFor } from '../../report/theory-curve.js';
import { blocksOf } from '../live/succession.js';
import type { Prediction } from '../protocol.js';
import { short } from './counter.js';

/** What theory expects at an equalizer's output; empty where none applies. */
export function predictionFor(plan: Plan, name: string): Prediction {
  const theory = theoryFor(plan.flowgraph, {}, name);
  if (!theory) return {};
  let n = plan.nodes.findIndex((node) => node.name === name);
  while (plan.nodes[n].inputs.length > 0) n = plan.nodes.findIndex((node) => node.name === plan.nodes[n].inputs[0]);
  const power = Number(blocksOf(plan)[n].params.power ?? 1);
  return {
    ser: short(theory.ser),
    ber: short(theory.ber),
    evmDb: theory.mse ? short(toDb(theory.mse / power)) : undefined,
  };
}
