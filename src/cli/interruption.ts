import { exitStatus } from './status.js';

/** `npm run` passes on the Ctrl-C that the terminal has sent already, so one press can arrive twice. */
const echoMs = 1000;

/** Aborts at Ctrl-C, or when a batch system asks. A second Ctrl-C ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  const interrupt = () => {
    if (performance.now() - (first ??= performance.now()) > echoMs) process.exit(exitStatus.interrupted);
    controller.abort();
  };
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, interrupt);
  return controller.signal;
}
