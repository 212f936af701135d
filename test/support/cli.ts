import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Starts the built command line. `done` gives its status and all that it printed. */
export function startRxsdr(args, options = {}) {
  const child = spawn(process.execPath, [cli, ...args], { cwd: root, ...options });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name]?.on('data', (piece) => (printed[name] += piece));
  const done = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, ...printed })));
  return { child, printed, done };
}

export const rxsdr = (args, options = {}) => startRxsdr(args, { stdio: ['ignore', 'pipe', 'pipe'], ...options }).done;

/** What a command prints with `--json`; throws unless it succeeds. */
export async function rxsdrJson(args, options = {}) {
  const { status, stdout, stderr } = await rxsdr([...args, '--json'], options);
  if (status !== 0) throw new Error(`rxsdr ${args.join(' ')} ended with status ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
