// Server-sent events. Nothing is queued for a client: one that is behind skips updates, and catches up from the state.
import type { ServerResponse } from 'node:http';
import { readNumber } from '../../contract/params.js';
import type { Plan } from '../../graph/plan.js';
import type { Session } from '../live/session.js';
import type { Moment, Update } from '../protocol.js';
import { graphView, paceOf, sinkFigures } from './views.js';

const stalledMs = 30_000;
/** A graph at rest is told of this often, which keeps proxies from closing the stream. */
const restingMs = 2000;

/** Streams updates until the client leaves. The query may name a block to `probe` and one `user` to show. */
export function streamEvents(session: Session, query: URLSearchParams, response: ServerResponse): void {
  const { runner, instruments } = session;
  const probe = query.get('probe');
  const user = query.has('user') ? readNumber(query.get('user'), 'user', { integer: true, min: 0 }) : undefined;
  let sent: { at: number; plan?: Plan; moments?: readonly Moment[]; time: number; summary?: string } = {
    at: performance.now(),
    time: -Infinity,
  };

  const send = () => {
    const at = performance.now();
    if (response.writableNeedDrain) {
      if (at - sent.at > stalledMs) response.destroy();
      return;
    }
    const { plan, status, error, frames } = runner;
    const { moments, marks } = instruments.timeline;
    const activity = instruments.load.activity();
    const time = moments.at(-1)?.time ?? -Infinity;
    const summary = `${status} ${frames} ${time} ${paceOf(activity)}`;
    if (plan === sent.plan && summary === sent.summary && at - sent.at < restingMs) return;
    const restart = moments !== sent.moments;
    const update: Update = {
      graph: plan === sent.plan ? undefined : graphView(session),
      status,
      error,
      frames,
      framesPerSecond: paceOf(activity),
      activity,
      sinks: sinkFigures(session),
      equalizers: instruments.equalizers(user),
      probe: probe === null ? undefined : instruments.probe(probe, user),
      history: moments.filter((moment) => restart || moment.time > sent.time),
      restart,
      marks: marks.map(({ time: when, label }) => ({ time: when, label })),
    };
    response.write(`data: ${JSON.stringify(update)}\n\n`);
    sent = { at, plan, moments, time, summary };
  };

  response.writeHead(200, { 'content-type': 'text/event-stream; charset=utf-8', 'x-accel-buffering': 'no' });
  response.write('retry: 500\n');
  send();
  const subscription = session.ticks.subscribe(send);
  response.once('close', () => subscription.unsubscribe());
}
