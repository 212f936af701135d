import { sampleFormats } from '../../src/api-node.js';
import { InputError, limits, param, type Shape } from '../../src/api.js';

/** What `tcp-source` and `tcp-sink` share. */
export const tcpParams = {
  host: param.text({
    default: '127.0.0.1',
    address: true,
    description: "The peer's address, or with `listen` the one of this machine to listen on.",
  }),
  port: param.integer({ min: 1, max: 65535, address: true, description: 'The TCP port.' }),
  listen: param.boolean({
    default: false,
    address: true,
    description: 'Waits for the peer to connect, instead of connecting to it.',
  }),
  connectSeconds: param.number({
    default: 10,
    min: 0,
    max: 86_400,
    unit: 's',
    description: 'How long to keep trying to connect.',
  }),
  format: param.choice(sampleFormats, {
    default: 'cf32_le',
    description: "How samples are sent. GNU Radio's `complex` is cf32_le.",
  }),
};

export const timeoutSeconds = (seconds: number) =>
  param.number({
    default: seconds,
    min: 0,
    max: 86_400,
    unit: 's',
    description: 'How long a connected peer may be quiet before the run fails; 0 waits for ever.',
  });

export const receivedChannels = param.integer({
  default: 1,
  min: 1,
  max: limits.antennas,
  description: "Interleaved channels: GNU Radio's vector length.",
});

export const sentChannels = param.integer({
  optional: true,
  min: 1,
  max: limits.antennas,
  description: 'The channels that the peer expects. If stated, a signal with another number of streams is refused.',
});

export function checkSentChannels({ streams }: Shape, { channels }: { readonly channels?: number }): void {
  if (channels && streams && channels !== streams) {
    throw new InputError(`\`channels\` is ${channels}, but the signal has ${streams} streams`);
  }
}
