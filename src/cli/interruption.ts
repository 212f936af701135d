import { exitStatus } from './status.js';

/** `npm run` passes on the Ctrl-C that the terminal has sent already, so one press can arrive twice. */
const echoMs = 1000;

/** Aborts at Ctrl-C, when a batch system asks, or when the terminal goes away. A second Ctrl-C ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  const interrupt = () => {
    if (performance.now() - (first ??= performance.now()) > echoMs) process.exit(exitStatus.interrupted);
    controller.abort();
  };
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, interrupt);
  process.on('SIGHUP', () => {
    // Writing to a terminal that is gone fails, which must not end the process before its files are finished.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
    controller.abort();
  });
  return controller.signal;
}
