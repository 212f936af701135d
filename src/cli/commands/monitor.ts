import { once } from 'node:events';
import { Option, type Command } from 'commander';
import { withFlowgraphFlags, type FlowgraphFlags } from '../flowgraph-flags.js';
import { interruption } from '../interruption.js';
import { exitStatus } from '../status.js';

interface MonitorFlags extends FlowgraphFlags {
  readonly port?: string;
  readonly host?: string;
  readonly token?: string;
}

export function monitorCommand(program: Command): void {
  withFlowgraphFlags(program.command('monitor'))
    .description('run a flowgraph without end, and watch and steer it in a browser')
    .option('--port <number>', 'the port to serve on; 0 picks a free one (default: 7373, or a free one)')
    .option('--host <address>', 'bind to this address instead of loopback, and demand a token')
    .addOption(new Option('--token <text>', 'the token to demand (default: random)').env('RXSDR_MONITOR_TOKEN'))
    .action(async (file: string, flags: MonitorFlags) => {
      const { openFlowgraph } = await import('../open-flowgraph.js');
      const { readNumber } = await import('../../contract/params.js');
      const { startMonitor } = await import('../../monitor/start.js');
      const { flowgraph, registry } = await openFlowgraph(file, flags);
      const warned = new Set<string>();
      const monitor = await startMonitor({ ...flowgraph, name: flowgraph.name ?? file }, registry, {
        port: flags.port === undefined ? undefined : readNumber(flags.port, '--port'),
        host: flags.host,
        token: flags.token,
        backend: flags.backend,
        onFailure: (message) => console.error(`rxsdr: ${message}`),
        onWarning(block, message) {
          const line = `warning: ${block}: ${message}`;
          if (!warned.has(line)) console.error(line);
          warned.add(line);
        },
      });
      const stopped = once(interruption(), 'abort');
      const outputIsTaken = Object.values(flowgraph.blocks).some((block) =>
        Object.entries(registry.get(block.type).params).some(([name, { writes }]) => writes && block[name] === '-'),
      );
      (outputIsTaken ? console.error : console.log)(monitor.url);
      console.error('Open that address in a browser. Ctrl-C stops the monitor.');
      await stopped;
      await monitor.close();
      process.exitCode = exitStatus.interrupted;
    });
}
