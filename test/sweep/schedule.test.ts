import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { planFlowgraph } from '../../src/graph/plan.js';
import { runJob } from '../../src/sweep/job.js';
import { runPlan } from '../../src/sweep/run.js';
import { Schedule } from '../../src/sweep/schedule.js';
import { link } from './support.js';

const plan = await planFlowgraph({ ...link, stop: { errors: 30, frames: 150 } }, { registry: allBlocks });
const { points: expected } = await runPlan(plan, { workers: 1 });
const hooks = { signal: new AbortController().signal };

/** Works like `workers` machines that answer in the order of `picks`, and fail where `fails` says. */
async function play(schedule, workers, picks, fails = (_job) => false) {
  const underWay = [];
  for (let turn = 0; !schedule.finished; turn++) {
    for (let ticket; underWay.length < workers && (ticket = schedule.take(4 * workers));) underWay.push(ticket);
    const [ticket] = underWay.splice(picks[turn % picks.length] % underWay.length, 1);
    schedule.answer(
      ticket,
      fails(ticket.job) ? { error: new Error('failed') } : { report: await runJob(ticket.job, hooks) },
    );
  }
  return schedule.runs.map((run) => run.result());
}

const fresh = () => new Schedule(plan, 'simd', undefined, () => {});

test('the points depend neither on the number of workers nor on the order of their answers', async () => {
  const picks = fc.array(fc.nat(), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 12 }), picks, async (workers, order) => {
      expect(await play(fresh(), workers, order)).toEqual(expected);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('a fault in frames that a point turns out not to need does not count', async () => {
  let faults = 0;
  const fails = ({ points, span }) =>
    points.includes(plan.points[0]) && span.firstFrame >= expected[0].frames && ++faults > 0;
  expect(await play(fresh(), 12, [5, 3, 0], fails)).toEqual(expected);
  expect(faults).toBeGreaterThan(0);
});

test('shards after a fault are not counted', async () => {
  const schedule = new Schedule({ ...plan, points: plan.points.slice(2) }, 'simd', undefined, () => {});
  const [first, second] = [schedule.take(4), schedule.take(4)];
  expect(() => schedule.answer(first, { error: new Error('failed') })).toThrow('failed');
  schedule.answer(second, { report: await runJob(second.job, hooks) });
  expect(schedule.progress.frames).toBe(0);
});

test('a late job holds back only so many others, so memory stays bounded', () => {
  const schedule = fresh();
  expect([1, 2, 3, 4].map(() => schedule.take(3)?.job.span.firstFrame)).toEqual([0, 8, 16, undefined]);
});
