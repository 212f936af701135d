import { awgn, complexArray, defineBlock, errors, mapSamples, symbols } from 'rxsdr';
import { checkBlock, runBlock, testFrames } from 'rxsdr/testing';
import { describe, expect, test } from 'vitest';

const named = { type: 'faulty', summary: '' };
const operator = (process, more = {}) =>
  defineBlock({ ...named, needs: ['signal'], gives: ['signal'], process, ...more });
const shifted = (signal, by) => ({ signal: mapSamples(signal, (sample) => void (sample.re += by)) });
const counter = (more) =>
  defineBlock({
    ...named,
    kind: 'sink',
    needs: ['signal'],
    start: () => ({ count: 0 }),
    add: (tally) => void tally.count++,
    merge: (earlier, later) => ({ count: earlier.count + later.count }),
    result: (tally) => tally,
    ...more,
  });
const drifting = (more) =>
  operator(({ signal }, { state }) => shifted(signal, state.frames++), { setup: () => ({ frames: 0 }), ...more });

let calls = 0;

describe('checkBlock finds', () => {
  test.each([
    ['draws that the seed does not fix', operator(({ signal }) => shifted(signal, calls++)), 'two runs with one seed'],
    ['a write to the input', operator(({ signal }) => (signal.re[2]++, { signal })), 'it changes its input `signal`'],
    ['a harmless-looking write', operator(({ signal }) => (signal.im.fill(0), { signal })), 'it changes its input'],
    ['NaN', operator(({ signal }) => shifted(signal, NaN)), '(frames[0].signal.re[0]): it gives NaN'],
    ['a missing field', operator(() => ({})), 'it gives `signal`, but did not'],
    [
      'a missing optional field',
      operator(({ signal }) => ({ signal }), { mayGive: ['llr'] }),
      '(llr): it does not give',
    ],
    ['an undeclared field', operator(({ signal }) => ({ signal, noisePower: 3 })), '(noisePower): it gives a field'],
    ['an undeclared size', operator(() => ({ signal: complexArray([2, 13, 4]) })), '(length: 4, not 5)'],
    [
      'a short plane',
      operator(({ signal }) => ({ signal: { ...signal, im: signal.im.slice(1) } })),
      'Float32Arrays of that size',
    ],
    ['undeclared state', drifting(), 'declare `stateful: true`'],
    ['no output', operator(() => [], { stateful: true }), 'it gave no frame'],
    [
      'a source that counts',
      defineBlock({
        ...named,
        kind: 'source',
        gives: ['noisePower'],
        setup: () => ({ n: 0 }),
        generate: (_, { state }) => ({ noisePower: state.n++ }),
      }),
      'depends on those before it',
    ],
    ['a wrong merge', counter({ merge: (_, later) => later }), '`merge` of 2 and 2 frames differs'],
    ['a tally that is not JSON', counter({ start: () => ({ count: 0, seen: new Set() }) }), 'holds a Set'],
    ['a result of NaN', counter({ result: () => ({ mean: NaN }) }), '(result.mean)'],
    ['a block that the test frames do not suit', operator(() => ({}), { needs: ['gains'] }), 'give it `input`'],
  ])('%s', async (_, block, fault) => {
    await expect(checkBlock(block)).rejects.toThrow(fault);
  });

  test('no fault in declared state, or in a sound sink', async () => {
    await expect(checkBlock(drifting({ stateful: true }))).resolves.toBeUndefined();
    await expect(checkBlock(counter())).resolves.toBeUndefined();
  });
});

describe('runBlock', () => {
  test('takes frames from a source', async () => {
    const frames = await runBlock(symbols, { users: 2 }, { frames: 3 });
    expect(frames.map(({ index, signal }) => [index, signal.shape])).toEqual([0, 1, 2].map((i) => [i, [1, 2, 1]]));
  });

  test('numbers frames that were made by hand, so each gets its own draws', async () => {
    const signal = complexArray([1, 1, 4]);
    const [first, second] = await runBlock(awgn, { noisePower: 1 }, { input: [{ signal }, { signal }] });
    expect(first.signal.re).not.toEqual(second.signal.re);
  });

  test("gives a sink's result", async () => {
    const input = testFrames({ at: 'equalized', snrDb: 60 });
    expect(await runBlock(errors, {}, { input, frames: 10 })).toMatchObject({ symbols: 10 * 2 * 3 * 5, ser: 0 });
  });

  test('says what is missing', async () => {
    await expect(runBlock(awgn, { snrDb: 1 })).rejects.toThrow('needs `input`');
    await expect(runBlock(awgn, { snr: 1 }, { input: [] })).rejects.toThrow('did you mean `snrDb`?');
  });
});

describe('checkBlock on a block that halves the rate', () => {
  const halving = (nextPhase) =>
    defineBlock({
      type: 'halving',
      summary: '',
      needs: ['signal'],
      gives: ['signal'],
      stateful: true,
      setup: () => ({ phase: 0 }),
      process({ signal }, { state }) {
        const [carriers, streams, length] = signal.shape;
        const kept = (_, i) => (i % length) % 2 === state.phase;
        const [re, im] = [signal.re.filter(kept), signal.im.filter(kept)];
        state.phase = nextPhase(state.phase, length);
        return { signal: { shape: [carriers, streams, re.length / (carriers * streams)], re, im } };
      },
    });

  test('accepts lengths that vary', () =>
    expect(checkBlock(halving((phase, length) => (phase + length) % 2))).resolves.toBeUndefined());

  test('refuses one that starts again at each cut, unless that is meant', async () => {
    await expect(checkBlock(halving(() => 0))).rejects.toThrow('depends on where that is cut');
    await expect(
      checkBlock(
        halving(() => 0),
        {},
        { cuts: false },
      ),
    ).resolves.toBeUndefined();
  });
});
