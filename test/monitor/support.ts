import { request as httpRequest } from 'node:http';
import { defineBlock, param } from 'rxsdr';
import { monitor } from 'rxsdr/node';
import { expect, onTestFinished, vi } from 'vitest';
import { startRxsdr } from '../support/cli.js';

/** A small link with a second, independent branch whose noise follows the first's. */
export const link = {
  name: 'Link',
  blocks: {
    tx: { type: 'symbols', users: 4, length: 16 },
    channel: { type: 'rayleigh', antennas: 8 },
    noise: { type: 'awgn', snrDb: 10 },
    zf: { type: 'zf' },
    lmmse: { type: 'lmmse' },
    plain: { type: 'awgn', snrDb: { follows: 'noise.snrDb' } },
    bound: { type: 'direct' },
    ser: { type: 'errors' },
  },
  connect: ['tx -> channel -> noise -> zf -> ser', 'noise -> lmmse -> ser', 'tx -> plain -> bound -> ser'],
  sweep: { 'noise.snrDb': { from: 0, to: 8, step: 2 } },
};
export const symbolsPerFrame = 4 * 16;

export const fragile = defineBlock({
  type: 'fragile',
  summary: 'Misbehaves on request.',
  params: {
    fault: param.choice(['none', 'warn', 'frame', 'setup'], { default: 'none', description: 'What goes wrong.' }),
    note: param.text({ optional: true, description: 'Any text.' }),
  },
  needs: ['signal'],
  gives: ['signal'],
  setup({ params }) {
    if (params.fault === 'setup') throw new Error('no tables');
  },
  process({ signal }, { params, warn }) {
    if (params.fault === 'frame') throw new Error('<b>boom</b>');
    if (params.fault === 'warn') warn('it creaks');
    return { signal };
  },
});

export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** `fetch` would not send a Host header of our choosing. */
export function call(url, method, path, body?, headers = {}) {
  return new Promise((resolve, reject) => {
    const request = httpRequest(new URL(path, url), { method, headers, agent: false }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      const json = response.headers['content-type'].includes('json') ? JSON.parse(text) : undefined;
      resolve({ status: response.statusCode, headers: response.headers, text, json });
    });
    request.on('error', reject).end(typeof body === 'object' ? JSON.stringify(body) : body);
  });
}

/** A monitor on a free port that closes with the test. */
export async function serve(graph = link, options = {}) {
  const served = await monitor(graph, { port: 0, blocks: [fragile], onWarning() {}, ...options });
  onTestFinished(() => served.close());
  const ask = (method, path, body?, headers?) => call(served.url, method, path, body, headers);
  /** The state after a request that must succeed. */
  const ok = async (method, path, body?) => {
    const { status, json } = await ask(method, path, body);
    expect(status, json.error).toBe(200);
    return json;
  };
  return {
    ...served,
    ask,
    ok,
    reaches: (status) => until(() => expect(served.state().status).toBe(status)),
    runsOn(frames = 1) {
      const wanted = served.state().frames + frames;
      return until(() => expect(served.state().frames).toBeGreaterThanOrEqual(wanted));
    },
    async steps(count) {
      for (let i = 0; i < count; i++) await ok('POST', '/api/step');
      return served.state();
    },
  };
}

/** The first server-sent event. */
export async function firstEvent(url, query = '') {
  const response = await fetch(new URL(`/api/events${query}`, url));
  let text = '';
  for await (const piece of response.body.pipeThrough(new TextDecoderStream())) {
    if ((text += piece).includes('\n\n')) break;
  }
  return JSON.parse(/^data: (.*)$/m.exec(text)[1]);
}

/** The built command, stopped with the test. */
export async function serveCommand(args, options = {}) {
  const started = startRxsdr(['monitor', ...args], options);
  onTestFinished(() => {
    started.child.kill();
    return started.done;
  });
  await until(() => expect(started.printed.stdout, started.printed.stderr).toContain('\n'));
  return { ...started, url: started.printed.stdout.trim() };
}
