// What `tdl` and `cdl` share: all but how their taps are drawn.
import type { Observable } from 'rxjs';
import {
  InputError,
  type Block,
  type ComplexArray,
  type Field,
  type Fields,
  type Frame,
  type Kernels,
  type OperatorBlock,
} from '../../../src/api.js';
import { onCarriers, responsesOf, symbolSeconds } from './on-carriers.js';
import { SampleChannel, sincsOf } from './on-samples.js';
import type { Fading } from './profile.js';

const uses = ['gains', 'ofdm', 'sampleRateHz', 'samplesPerSymbol', 'modulation'] as const;
type Input = Frame<'signal'> & Partial<Pick<Fields, (typeof uses)[number] | 'streamStart'>>;
type Received = Pick<Fields, 'signal'> & Partial<Pick<Fields, 'channel'>>;
type Passage = (frame: Input, last: boolean) => Received;

export const delayLineParts = {
  category: 'channel',
  needs: ['signal'],
  uses,
  before: ['channel', 'estimate', 'training'],
  gives: ['signal'],
  mayGive: ['channel'],
  drops: ['gains'],
  willGive: (_params: unknown, _data: unknown, input: ReadonlySet<Field>) =>
    input.has('ofdm') || input.has('sampleRateHz') ? [] : (['channel'] as const),
} as const;

type Sent = Frame<'signal'> & { readonly channel?: undefined; readonly estimate?: undefined };

/** In a pipe's types too, an OFDM burst leaves without a `channel`. */
export interface DelayLineBlock<P> extends Block {
  (
    ...args: Parameters<OperatorBlock<P, never, never, never, never>>
  ): <F extends Sent>(
    input: Observable<F>,
  ) => Observable<Omit<F, 'gains'> & (F extends Frame<'ofdm'> ? unknown : Frame<'channel'>)>;
}

/** One block's delays, as carriers and as samples see them. The tables are made once. */
export class DelayLine {
  private table?: { readonly key: string; readonly weights: ComplexArray };

  constructor(
    private readonly delays: readonly number[],
    private readonly link: { readonly antennas: number; readonly spacingHz: number; readonly dopplerHz: number },
  ) {}

  /** Draws the channel of one burst or stream. `draw` is told for how many seconds it is needed. */
  begin(
    frame: Input,
    draw: (seconds: number) => Fading,
    { kernels, warn }: { kernels: Kernels; warn: (message: string) => void },
  ): Passage {
    const { antennas, spacingHz, dopplerHz } = this.link;
    const {
      signal: {
        shape: [carriers, users, length],
      },
      ofdm,
      streamStart,
      samplesPerSymbol = 1,
    } = frame;
    const sampleRateHz = frame.sampleRateHz ?? (ofdm && ofdm.fftSize * spacingHz);
    const stepSeconds = sampleRateHz ? 1 / sampleRateHz : symbolSeconds(spacingHz);
    const fading = draw(streamStart === undefined ? length * stepSeconds : Infinity);
    const amplitudes = frame.gains && Float32Array.from(frame.gains, Math.sqrt);
    const gained: Fading = amplitudes ? (time) => kernels.scaleColumns(fading(time), amplitudes) : fading;

    if (sampleRateHz) {
      if (carriers > 1)
        throw new InputError(`a signal with a sample rate is taken for time samples, but has ${carriers} carriers`);
      const sincs = this.weights(`${sampleRateHz} Hz`, () => sincsOf(this.delays.map((delay) => delay * sampleRateHz)));
      const channel = new SampleChannel(gained, sincs, { antennas, users, sampleRateHz, dopplerHz });
      return ({ signal }, last) => ({ signal: channel.pass(signal, last, kernels) });
    }
    if (samplesPerSymbol !== 1)
      throw new InputError('it needs the sample rate of a pulse-shaped signal; state the symbol rate');
    if (streamStart !== undefined && carriers === 1 && !frame.modulation) warn(hasNoEchoes);
    if (dopplerHz > 0.025 * spacingHz) warn(leaksBetweenCarriers);
    const responses = this.weights(`${carriers} carriers`, () => responsesOf(this.delays, carriers, spacingHz));
    return ({ signal, streamStart: first = 0 }) =>
      onCarriers(signal, (time) => gained(time + first * stepSeconds), responses, dopplerHz && stepSeconds, kernels);
  }

  private weights(key: string, make: () => ComplexArray): ComplexArray {
    if (this.table?.key !== key) this.table = { key, weights: make() };
    return this.table.weights;
  }
}

const leaksBetweenCarriers =
  'this Doppler would leak over −30 dB between carriers, which only time samples show; put `ofdm-modulator` before it';

const hasNoEchoes =
  'this stream has no sample rate, so it is taken for one carrier and gets no echoes; give the source `sampleRateHz`';
