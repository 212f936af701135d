// The decoder alone, from float LLRs to bits, against GNU Radio's from soft bytes.
import { execFileSync } from 'node:child_process';
import { firstValueFrom, take, toArray } from 'rxjs';
import { awgn, bits, convEncoder, convolutionalCode, demap, direct, mapper } from 'rxsdr';
import { kernelsFor } from 'rxsdr/testing';
import { alternate, beside, digits, median, printTable, rateOf, rateText } from './measure.js';

const [count, ebN0Db] = [8192, 3];

function timeOurs(frames, seconds) {
  const kernels = kernelsFor('simd');
  const decode = ({ llr }) => convolutionalCode.decode(kernels, llr, { steps: count + 6, rate: '1/2' });
  const errorsIn = (frame) => decode(frame).filter((bit, i) => i < count && bit !== frame.payload.values[i]).length;
  const ber = frames.reduce((sum, frame) => sum + errorsIn(frame), 0) / (frames.length * count);
  const start = performance.now();
  let decoded = 0;
  for (; performance.now() - start < 1000 * seconds; decoded += frames.length * count) {
    for (const frame of frames) kernels.scoped(() => void decode(frame));
  }
  return { symbolsPerSecond: (1000 * decoded) / (performance.now() - start), ber };
}

function timePeer(seconds) {
  const args = [beside('viterbi.py'), count, ebN0Db, seconds].map(String);
  const printed = execFileSync(process.env.PYTHON ?? '/usr/bin/python3', args, { stdio: 'pipe' }).toString();
  // GNU Radio logs to standard output too.
  return JSON.parse(printed.trim().split('\n').at(-1));
}

export async function viterbi({ seconds, rounds }) {
  const link = bits({ count }).pipe(convEncoder(), mapper({ modulation: 'bpsk' }), awgn({ ebN0Db }), direct(), demap());
  const frames = await firstValueFrom(link.pipe(take(200), toArray()));
  const sides = await alternate(
    rounds,
    () => timeOurs(frames, seconds),
    () => timePeer(seconds),
  );
  const ratio = `${(rateOf(sides[0]) / rateOf(sides[1])).toFixed(2)}×`;
  const errorRates = sides.map((runs) => digits(median(runs.map(({ ber }) => ber)), 2));
  printTable(
    `Viterbi decoding in Mbit/s: K = 7, rate 1/2, blocks of ${count} bits, Eb/N0 ${ebN0Db} dB`,
    ['rxsdr', 'GNU Radio, VOLK', 'ratio', 'rxsdr BER', 'peer BER'],
    [[...sides.map(rateText), ratio, ...errorRates]],
  );
}
