// The decoder alone, from float LLRs to bits, against GNU Radio's from soft bytes.
import { firstValueFrom, take, toArray } from 'rxjs';
import { awgn, bits, convEncoder, convolutionalCode, demap, direct, mapper } from 'rxsdr';
import { kernelsFor } from 'rxsdr/testing';
import { alternate, askPython, digits, warmed } from './measure.js';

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

export async function viterbi({ seconds, rounds }) {
  const link = bits({ count }).pipe(convEncoder(), mapper({ modulation: 'bpsk' }), awgn({ ebN0Db }), direct(), demap());
  const frames = await firstValueFrom(link.pipe(take(200), toArray()));
  const [ours, theirs] = await alternate(
    rounds,
    () => warmed(seconds, (limit) => timeOurs(frames, limit)),
    () => askPython('viterbi.py', [count, ebN0Db, seconds]),
  );
  const [[{ ber }], [{ ber: peerBer }]] = [ours, theirs];
  // The errors come in about a hundred bursts, on each side's own noise.
  const match = { text: `BER ${digits(ber, 2)} and ${digits(peerBer, 2)}`, holds: ber < 1.5 * peerBer };
  return [{ name: 'viterbi', peer: 'GNU Radio, VOLK', ours, theirs, match }];
}
