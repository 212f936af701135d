import { whereOf } from '../sweep/expect.js';
import type { Results } from '../sweep/results.js';
import { markup } from './markup.js';

/** The verdicts as CI systems read them: a suite for each `expect` line, and a case for each point. */
export function junitOf({ expectations = [], complete, flowgraph, seconds }: Results, strict: boolean): string {
  const suites = expectations.map(({ line, points }) => {
    const fails = points.map(({ verdict }) => verdict === 'unmet' || (strict && verdict === 'undecided'));
    const skips = points.map(({ verdict }, p) => !fails[p] && verdict !== 'met');
    const cases = points.map((point, p) => {
      const message = [point.verdict, point.reason].filter(Boolean).join(': ');
      const inside = fails[p]
        ? markup`<failure message="${message}"/>`
        : skips[p] && markup`<skipped message="${message}"/>`;
      return markup`    <testcase classname="${line}" name="${whereOf(point) || line}">${inside}</testcase>\n`;
    });
    const [failures, skipped] = [fails, skips].map((flags) => flags.filter(Boolean).length);
    return markup`  <testsuite name="${line}" tests="${points.length}" failures="${failures}" skipped="${skipped}">\n${cases}  </testsuite>\n`;
  });
  const unfinished =
    !complete &&
    markup`  <testsuite name="run" tests="1" errors="1"><testcase classname="run" name="finishes"><error message="the run did not finish"/></testcase></testsuite>\n`;
  const name = flowgraph.name ?? 'rxsdr';
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="${name}" time="${seconds.toFixed(3)}">\n${suites}${unfinished}</testsuites>\n`
    .text;
}
