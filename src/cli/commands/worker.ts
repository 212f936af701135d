import type { Command } from 'commander';
import { collect } from '../flowgraph-flags.js';
import { interruption } from '../interruption.js';
import { exitStatus } from '../status.js';

export function workerCommand(program: Command): void {
  program
    .command('worker')
    .description('serve the sweeps that `rxsdr run --queue` sends, until interrupted')
    .requiredOption('--queue <redis-url>', 'the Redis server, as in redis://HOST:PORT')
    .option('--workers <count>', 'how many threads work at once (default: one for each core)')
    .option('--plugin <path-or-package>', 'a plugin whose blocks the jobs may use; repeatable', collect)
    .action(async (flags: { queue: string; workers?: string; plugin?: string[] }) => {
      const { readWorkers } = await import('../../sweep/run.js');
      const { serveQueue } = await import('../../sweep/queue/serve.js');
      (await import('../steady-heap.js')).keepHeapSteady();
      // BullMQ's timers for a lost Redis would keep the process alive.
      const exitSoon = () => void setTimeout(() => process.exit(), 100).unref();
      await serveQueue(flags.queue, {
        plugins: flags.plugin ?? [],
        folder: process.cwd(),
        workers: readWorkers(flags.workers, '--workers'),
        signal: interruption(),
        onNotice: (message) => console.error(`rxsdr: ${message}`),
      }).finally(exitSoon);
      process.exitCode = exitStatus.interrupted;
    });
}
