import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, map, take, tap } from 'rxjs';
import { awgn, lmmse, rayleigh, symbols } from 'rxsdr';
import { dataset, openArrayFile, recording, save } from 'rxsdr/node';
import { describe, expect, test } from 'vitest';
import { contentsOf, fixture, plain, readWithPython } from '../../formats/arrays/support.js';
import { rxsdr, startRxsdr } from '../../support/cli.js';
import { lacksPython, scratchFolder } from '../../support/machine.js';
import { flowgraphOf, framesOf } from '../../support/data-files.js';
import { ramp } from '../../support/recordings.js';

const noScipy = lacksPython('scipy', 'h5py');

/** Stand-in LLRs that count up, so that their order in the file shows. */
const withLlrs = map((frame) => ({ ...frame, llr: new Float32Array(4 * frame.estimate.re.length).map((_, i) => i) }));

const chain = (source) =>
  symbols({ modulation: '16qam', power: 2, ...source }).pipe(
    take(3),
    rayleigh({ antennas: 5 }),
    awgn({ snrDb: 13 }),
    lmmse(),
    withLlrs,
  );

describe.each(['npz', 'mat'])('.%s', (extension) => {
  const target = () => join(scratchFolder(), `out.${extension}`);

  test.skipIf(noScipy)('NumPy and SciPy see every field, with carriers as more rows', async () => {
    const path = target();
    const source = { users: 3, carriers: 2, length: 4 };
    expect(await lastValueFrom(chain(source).pipe(save({ path })))).toEqual({ frames: 3, rows: 6 });

    const frames = await framesOf(chain(source));
    const all = (values) => frames.flatMap((frame) => [...values(frame)]);
    const complex = (shape, of) => ({ shape, re: all((frame) => of(frame).re), im: all((frame) => of(frame).im) });
    const real = (shape, of) => ({ shape, re: all(of), im: all(of).map(() => 0) });
    const column = extension === 'mat' ? [6, 1] : [6];
    expect(readWithPython([path])[0]).toEqual({
      y: complex([6, 5, 4], (frame) => frame.signal),
      H: complex([6, 5, 3], (frame) => frame.channel),
      x: complex([6, 3, 4], (frame) => frame.symbols.values),
      estimate: complex([6, 3, 4], (frame) => frame.estimate),
      variance: real([6, 3], (frame) => frame.variance),
      llr: real([6, 3, 4, 4], (frame) => frame.llr),
      noisePower: real(column, ({ noisePower }) => [noisePower, noisePower]),
      signalPower: real(column, () => [2, 2]),
    });
  });

  test.each([{ users: 1 }, { users: 3, length: 4 }])('`dataset` reads it back unchanged: %j', async (source) => {
    const path = target();
    await lastValueFrom(chain(source).pipe(save({ path })));
    const received = ({ index, signal, channel, symbols: sent, signalPower, noisePower }) => ({
      arrays: [signal, channel, sent.values].map(plain),
      sent: [[...sent.indices], sent.constellation],
      numbers: [index, signalPower, noisePower],
    });
    const [back, original] = await Promise.all([
      framesOf(dataset({ path, modulation: '16qam' })),
      framesOf(chain(source)),
    ]);
    expect(back.map(received)).toEqual(original.map(received));
  });

  test('frames without a channel are saved and read back', async () => {
    const path = target();
    await lastValueFrom(symbols({ users: 2 }).pipe(take(2), save({ path })));
    expect((await openArrayFile(path)).variables.map(({ name }) => name)).toEqual(['y', 'x', 'signalPower']);
    expect(await framesOf(dataset({ path, modulation: 'qpsk' }))).toHaveLength(2);
  });

  test('the short last frame of a recording is filled with zeros, which is told', async () => {
    const [path, input] = [target(), join(scratchFolder(), 'a.cf32')];
    writeFileSync(input, ramp(10));
    const warnings = [];
    const source = recording({ path: input, channels: 2, length: 3 }, { onWarning: (_, text) => warnings.push(text) });
    await lastValueFrom(source.pipe(save({ path })));
    const { shape, re } = (await openArrayFile(path)).pick('y').read();
    expect([shape, re.join(' ')]).toEqual([[2, 2, 3], '1 3 5 2 4 6 7 9 0 8 10 0']);
    expect(warnings).toEqual([expect.stringMatching(/2 sample times.*zeros up to 3/)]);
  });

  test('a run that fails keeps the rows that it made', async () => {
    const path = target();
    const failing = tap(({ index }) => expect(index).toBeLessThan(2));
    await expect(lastValueFrom(chain({}).pipe(failing, save({ path })))).rejects.toThrow(/less than 2/);
    expect((await openArrayFile(path)).pick('y').shape).toEqual([2, 5, 1]);
  });

  test('a file of the first layout is still read, and still known as ours', async () => {
    const saved = fixture(`saved-1.${extension}`);
    const frames = await framesOf(dataset({ path: saved, modulation: 'qpsk' }).pipe(lmmse()));
    const { estimate } = contentsOf(await openArrayFile(saved));
    expect(estimate.shape).toEqual([3, 2, 2]);
    frames
      .flatMap((frame) => [...frame.estimate.re])
      .forEach((value, i) => expect(value).toBeCloseTo(estimate.re[i], 4));

    const path = target();
    writeFileSync(path, readFileSync(saved));
    expect(await lastValueFrom(chain({}).pipe(save({ path })))).toEqual({ frames: 3, rows: 3 });
  });
});

describe('from the command line', () => {
  const graph = (stop) => ({
    blocks: {
      tx: { type: 'symbols', users: 2 },
      channel: { type: 'rayleigh', antennas: 4 },
      out: { type: 'save', path: 'new/out.mat' },
    },
    connect: ['tx -> channel -> out'],
    stop,
  });

  test('an interrupted run leaves a valid file, and nothing else', async () => {
    const folder = scratchFolder();
    const { child, done } = startRxsdr(['run', flowgraphOf(graph({ seconds: 100 }), folder), '--json']);
    // The folder is made for the first frame.
    await expect.poll(() => existsSync(join(folder, 'new')), { timeout: 60_000 }).toBe(true);
    child.kill('SIGINT');
    const { status, stdout } = await done;
    expect(status).toBe(130);
    expect(readdirSync(join(folder, 'new'))).toEqual(['out.mat']);
    const H = (await openArrayFile(join(folder, 'new/out.mat'))).pick().read();
    expect(H.shape).toEqual([JSON.parse(stdout).points[0].frames, 4, 2]);
  });

  test('somebody else’s file is refused before the run, unless `overwrite` is set', async () => {
    const folder = scratchFolder();
    const path = join(folder, 'theirs.mat');
    writeFileSync(path, readFileSync(fixture('v7.mat')));
    const run = ['run', flowgraphOf(graph({ frames: 2 }), folder), '--set', `out.path=${path}`];
    expect(await rxsdr(run)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/theirs.mat: exists.*overwrite: true/),
    });
    expect(readFileSync(path)).toEqual(readFileSync(fixture('v7.mat')));
    expect((await rxsdr([...run, '--set', 'out.overwrite=true'])).status).toBe(0);
    expect((await openArrayFile(path)).pick().shape).toEqual([2, 4, 2]);
  });
});
