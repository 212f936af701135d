// Whether what a block makes of a stream depends on where the stream is cut.
import { KeyedRandom } from '../base/keyed-random.js';
import type { Configured } from '../contract/rules.js';
import { difference, isObject, notFinite } from '../contract/values.js';
import type { ComplexArray } from '../frames/complex-array.js';
import { joinSamples, joinSymbols, lengthOf, sliceCut } from '../frames/cuts.js';
import type { AnyFrame } from '../frames/frame.js';
import type { Environment } from '../runtime/stage.js';
import { runFrames, runSink } from './run-block.js';

/** Samples may differ by this share of their root mean square, and other numbers by this share of themselves. */
const tolerance = 1e-3;

/** The frames as one cut, with the first one's other fields. */
export function asOneCut(frames: readonly AnyFrame[]): AnyFrame {
  const { llr: _llr, signal, estimate, symbols, ...others } = frames[0];
  return {
    ...others,
    streamStart: 0,
    ...(signal && { signal: joinSamples(frames.map((frame) => frame.signal!)) }),
    ...(estimate && { estimate: joinSamples(frames.map((frame) => frame.estimate!)) }),
    ...(symbols && { symbols: joinSymbols(frames.map((frame) => frame.symbols!)) }),
  };
}

/** Cuts of one sample at first, and then of every order of size up to a third of the stream. */
function cutAtRandom(stream: AnyFrame, seed: number): AnyFrame[] {
  const [length, random] = [lengthOf(stream)!, new KeyedRandom(seed, 'cuts')];
  const cuts: AnyFrame[] = [];
  for (let from = 0, to; from < length; from = to) {
    to = Math.min(length, from + (cuts.length < 3 ? 1 : Math.floor((1 + length / 3) ** random.uniform())));
    cuts.push({ ...sliceCut(stream, from, to), index: cuts.length });
  }
  return cuts;
}

function samplesDiffer(name: string, a: ComplexArray, b: ComplexArray): string | undefined {
  if (a.shape.join() !== b.shape.join()) return `${name}: ${b.shape.join('×')}, not ${a.shape.join('×')}`;
  const power = a.re.reduce((sum, re, i) => sum + re ** 2 + a.im[i] ** 2, 0) / a.re.length;
  const at = a.re.findIndex((re, i) => !((re - b.re[i]) ** 2 + (a.im[i] - b.im[i]) ** 2 <= tolerance ** 2 * power));
  return at < 0 ? undefined : `${name}: sample ${at % a.shape[2]}`;
}

/** Compares the samples, and the lists such as packets, that all the frames hold together. */
function framesDiffer(whole: readonly AnyFrame[], cut: readonly AnyFrame[]): string | undefined {
  if (whole.length === 0 || cut.length === 0) return whole.length === cut.length ? undefined : 'the number of frames';
  for (const [name, value] of Object.entries(whole[0])) {
    const [a, b] = [whole, cut].map((frames) => frames.map((frame) => frame[name as keyof AnyFrame]));
    const where =
      name === 'signal' || name === 'estimate'
        ? samplesDiffer(name, joinSamples(a as ComplexArray[]), joinSamples(b as ComplexArray[]))
        : Array.isArray(value) &&
          isObject(a.flat()[0] ?? b.flat()[0]) &&
          difference(a.flat(), b.flat(), tolerance, name);
    if (where) return where;
  }
  return undefined;
}

/** Where the block's answer to one stream for each of its branches changes when they are cut at random, if it does. */
export async function differenceUnderCuts(
  block: Configured,
  environment: Environment,
  streams: readonly AnyFrame[],
  seed: number,
): Promise<string | undefined> {
  const cuts = streams.map((stream, branch) => cutAtRandom(stream, seed + branch / 2));
  if (block.definition.kind === 'sink') {
    const resultOf = async (frames: readonly AnyFrame[]) => (await runSink(block, environment, frames)).result();
    return difference(await resultOf(streams), await resultOf(cuts[0]), tolerance, 'result');
  }
  const whole = streams.map((stream) => [stream]);
  return framesDiffer(await runFrames(block, environment, whole), await runFrames(block, environment, cuts));
}

/** Whether a frame without samples, sent first, moves the block on: then it goes by frames, and not by samples. */
export async function countsFrames(block: Configured, environment: Environment, stream: AnyFrame): Promise<boolean> {
  const after = (first: readonly AnyFrame[]) => runFrames(block, environment, [[...first, stream]]);
  const moved = await after([sliceCut(stream, 0, 0)]).catch(() => undefined);
  return moved !== undefined && !notFinite(moved) && framesDiffer(await after([]), moved) !== undefined;
}
