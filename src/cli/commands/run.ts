import type { Command } from 'commander';
import { withFlowgraphFlags, type FlowgraphFlags } from '../flowgraph-flags.js';
import { exitStatus } from '../status.js';

export function runCommand(program: Command): void {
  withFlowgraphFlags(program.command('run'))
    .description('run a flowgraph and print its results')
    .option('--json', 'print the results as JSON')
    .action(async (file: string, flags: FlowgraphFlags & { json?: boolean }) => {
      const { openFlowgraph } = await import('../open-flowgraph.js');
      const { filesOf } = await import('../../graph/node/files.js');
      const { planWithFiles } = await import('../../graph/node/prepare.js');
      const { resultsTable } = await import('../../report/table.js');
      const { runPlan } = await import('../../sweep/run.js');
      const { flowgraph, registry } = await openFlowgraph(file, flags);
      const plan = await planWithFiles(flowgraph, { registry });
      const interruption = new AbortController();
      process.once('SIGINT', () => interruption.abort());
      const results = await runPlan(plan, { backend: flags.backend, signal: interruption.signal });
      const outputIsTaken = filesOf(plan).some(({ path, writes }) => writes && path === '-');
      (outputIsTaken ? console.error : console.log)(
        flags.json ? JSON.stringify(results, null, 2) : resultsTable(results),
      );
      for (const { block, message, frames } of results.points.flatMap((point) => point.warnings)) {
        console.error(`warning: ${block}: ${message} (${frames} frames)`);
      }
      if (!results.complete) process.exitCode = exitStatus.interrupted;
    });
}
