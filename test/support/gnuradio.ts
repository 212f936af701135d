import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { python } from './machine.js';

/** Runs Python with GNU Radio at hand, until the test ends at the latest. */
export function gnuRadio(folder, body) {
  const script = `import numpy as np, time
from gnuradio import blocks, gr, network
def run(*chain):
    graph = gr.top_block()
    graph.connect(*chain)
    graph.run()
def retry(make):
    for _ in range(1200):
        try: return make()
        except (OSError, RuntimeError): time.sleep(0.1)
${body}`;
  const running = promisify(execFile)(python, ['-c', script], { cwd: folder, env: { ...process.env, HOME: folder } });
  onTestFinished(() => void running.child.kill());
  return running;
}
