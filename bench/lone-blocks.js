// One block on a stream of noise, as peers.py times GNU Radio's. Run as a program, it times one of them.
import { fileURLToPath } from 'node:url';
import { carrierSync, complexArray, fir, resample, symbolSync, tune } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { alternate, askNode, askPeer } from './measure.js';
import { firwin, noise, probes } from './probes.js';
import { framesPerSecond } from './replay.js';

const length = 16384;

const lone = {
  fir: [fir, { taps: firwin(64, 0.25) }],
  tune: [tune, { taps: firwin(128, 0.1), decimation: 8, offsetHz: 0.1 }],
  // The stop band of the peer's 96 taps.
  resample: [resample, { ratio: 1.5, attenuationDb: 53 }],
  'symbol-sync': [symbolSync, { samplesPerSymbol: 4 }],
  'carrier-sync': [carrierSync, { modulation: 'qpsk' }],
};

const cutOf = ({ re, im }, streamStart) => ({
  signal: complexArray([1, 1, re.length], Float32Array.from(re), Float32Array.from(im)),
  streamStart,
  sampleRateHz: 1,
});

async function time(name, seconds) {
  const cuts = [1, 2, 3, 4].map((seed) => cutOf(noise(length, seed), 0));
  const frameAt = (index) => ({ ...cuts[index % cuts.length], streamStart: index * length });
  const rate = await framesPerSecond({ type: name, ...lone[name][1] }, frameAt, seconds);
  return { symbolsPerSecond: length * rate };
}

async function outputOf(name, input) {
  const frames = await runBlock(...lone[name], { input: [cutOf(input, 0)] });
  const plane = (part) => frames.flatMap(({ signal }) => Array.from(signal[part]));
  return { re: plane('re'), im: plane('im') };
}

export async function loneBlocks({ seconds, rounds }) {
  const inputs = Object.fromEntries(Object.keys(lone).map((name) => [name, probes[name].input()]));
  const peerOutputs = await askPeer('outputs', 0, inputs);
  const rows = [];
  for (const [name, input] of Object.entries(inputs)) {
    const match = probes[name].compare(await outputOf(name, input), peerOutputs[name]);
    const [ours, theirs] = await alternate(
      rounds,
      () => askNode('lone-blocks.js', name, seconds),
      () => askPeer(name, seconds),
    );
    rows.push({ name, peer: 'GNU Radio', ours, theirs, match });
  }
  return rows;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(JSON.stringify(await time(process.argv[2], Number(process.argv[3]))));
}
