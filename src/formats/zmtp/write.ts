import { Writable } from 'node:stream';
import type { StreamContext } from '../iq/read-frames.js';
import { sampleBytes, type SampleFormat } from '../iq/sample-format.js';
import { StreamWriter, type SampleWriter } from '../iq/sample-writer.js';
import { settlesWithin } from '../sockets/patience.js';
import type { ZmqEndpoint } from './endpoint.js';
import { scopeOf } from './peers.js';
import { publisher, pusher, replier, type Sender } from './senders.js';
import { emptyHeader } from './tags.js';

type Options = ZmqEndpoint & {
  readonly format: SampleFormat;
  /** Starts each message with GNU Radio's header of tags. */
  readonly tags?: boolean;
};

const senders = { 'pub-sub': publisher, 'push-pull': pusher, 'req-rep': replier };

/** Cuts what is written into messages of whole sample times. */
function messageStream(sender: Sender, stride: number, tags = false): Writable {
  let sent = 0;
  async function send(bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      const samples = Math.min(await sender.wanted(), (bytes.length - at) / stride);
      const body = bytes.subarray(at, (at += samples * stride));
      await sender.send(tags ? Buffer.concat([emptyHeader(sent), body]) : body, samples);
      sent += samples;
    }
  }
  return new Writable({
    write: (bytes: Buffer, _encoding, done) => void send(bytes).then(() => done(), done),
    final: (done) => void sender.end().then(() => done(), done),
  });
}

/** Starts to bind or connect at once, since the peer may want this link before it feeds another. */
export function writeZmq(options: Options, context: StreamContext = {}): SampleWriter {
  // It outlives a stop of the run, after which the samples on their way are still delivered.
  const scope = scopeOf({ warn: context.warn });
  const meeting = senders[options.pattern](options, scope);
  meeting.catch(() => {});
  const { address, format, tags } = options;
  async function open(channels: number): Promise<Writable> {
    await settlesWithin(meeting, Infinity, context.signal);
    return messageStream(await meeting, sampleBytes({ format, channels }), tags);
  }
  return new StreamWriter({ name: address, open, release: scope.end }, format, context);
}
