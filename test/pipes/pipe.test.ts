import { setTimeout as sleep } from 'node:timers/promises';
import { filter, forkJoin, lastValueFrom, map, share, take, tap } from 'rxjs';
import { awgn, constellation, defineBlock, direct, errors, lmmse, nope, paced, rayleigh, symbols, zf } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { collect, expectSamples } from '../support/frames.js';

const link = (options) =>
  symbols({ users: 4, length: 3 }, options).pipe(rayleigh({ antennas: 16 }), awgn({ snrDb: 3 }));
const signals = async (frames, count = 3) => (await collect(frames, count)).map((frame) => frame.signal);

test('one seed gives the same frames, on either back end; another, 0 too, gives others', async () => {
  const first = await signals(link({ seed: 5 }));
  expect(await signals(link({ seed: 5 }))).toEqual(first);
  (await signals(link({ seed: 5, backend: 'ts' }))).forEach((signal, i) => expectSamples(signal, first[i], 1e-5));
  expect(await signals(link({ seed: 0 }))).not.toEqual(await signals(link()));
  expect(first[0]).not.toEqual(first[1]);
});

test("a frame's draws depend on its index, not on which frames came before", async () => {
  const odd = filter((frame) => frame.index % 2 === 1);
  const skipped = await signals(symbols().pipe(odd, awgn({ snrDb: 0 })));
  expect(skipped).toEqual(await signals(symbols().pipe(awgn({ snrDb: 0 }), odd)));
});

test("with a flowgraph's names and seed, a pipe gives that flowgraph's result", async () => {
  const { points } = await runFlowgraph({
    seed: 9,
    blocks: {
      symbols: { type: 'symbols', users: 4, length: 3 },
      rayleigh: { type: 'rayleigh', antennas: 16 },
      awgn: { type: 'awgn', snrDb: 3 },
      nope: { type: 'nope' },
      ser: { type: 'errors' },
    },
    connect: ['symbols -> rayleigh -> awgn -> nope -> ser'],
    stop: { frames: 100 },
  });
  const piped = await lastValueFrom(link({ seed: 9, onWarning() {} }).pipe(take(100), nope(), errors()));
  expect(piped.symbolErrors).toBeGreaterThan(50);
  expect(piped.perUser.ser).toEqual(points[0].sinks.ser.nope.perUser.ser);
});

test('ordinary operators mix in, and a branch does not disturb its sibling', async () => {
  const alone = await lastValueFrom(link().pipe(take(50), lmmse(), errors()));
  const shared = link().pipe(
    take(50),
    map((frame) => ({ ...frame })),
    share(),
  );
  const branches = [shared.pipe(awgn({ snrDb: 0 }), zf(), errors()), shared.pipe(lmmse(), errors())];
  const [noisier, sibling] = await lastValueFrom(forkJoin(branches));
  expect(sibling).toEqual(alone);
  expect(noisier.symbolErrors).toBeGreaterThan(alone.symbolErrors);
});

test('unsubscribing stops the source and closes its blocks, and timers run meanwhile', async () => {
  let [frames, closed] = [0, 0];
  const closing = defineBlock({
    type: 'closing',
    summary: '',
    needs: [],
    gives: [],
    process: () => ({}),
    close: () => void closed++,
  });
  const subscription = symbols()
    .pipe(closing())
    .subscribe(() => frames++);
  await expect.poll(() => frames).toBeGreaterThan(0);
  subscription.unsubscribe();
  const seen = frames;
  await sleep(30);
  expect([frames, closed]).toEqual([seen, 1]);
});

test('a slow sink or consumer paces the source', async () => {
  let [made, taken, lead] = [0, 0, 0];
  const consume = async () => {
    await sleep(1);
    lead = Math.max(lead, made - ++taken);
  };
  const slow = defineBlock({
    kind: 'sink',
    type: 'slow',
    summary: '',
    needs: [],
    start: () => 0,
    add: consume,
    result: () => 0,
  });
  for (const consumer of [slow(), paced(consume)])
    await lastValueFrom(
      symbols().pipe(
        take(20),
        tap(() => made++),
        consumer,
      ),
    );
  expect([taken, lead]).toEqual([40, 0]);
});

test('a finite source ends by itself, and the sink gives what it has', async () => {
  const [frame] = await collect(symbols({ users: 2 }), 1);
  const three = defineBlock({
    kind: 'source',
    type: 'three',
    summary: '',
    gives: ['signal'],
    count: () => 3,
    generate: () => ({ signal: frame.signal }),
  });
  expect((await lastValueFrom(three().pipe(constellation()))).user).toEqual([0, 1, 0, 1, 0, 1]);
  expect((await lastValueFrom(three().pipe(constellation({ points: 2, user: 1 })))).re).toHaveLength(2);
});

test('a block is handed only the fields that it declares', async () => {
  let seen;
  const process = (frame) => ((seen = Object.keys(frame)), {});
  await collect(
    link().pipe(defineBlock({ type: 'spy', summary: '', needs: nope.definition.needs, gives: [], process })()),
    1,
  );
  expect(seen.sort()).toEqual(['channel', 'index', 'signal']);
});

test('faults name the block and the cause', async () => {
  expect(() => awgn({ snr: 3 })).toThrow('did you mean `snrDb`?');
  expect(() => rayleigh({ antennas: 0 })).toThrow('block `rayleigh`: `antennas` must be at least 1');
  await expect(collect(symbols().pipe(nope()), 1)).rejects.toThrow(/`nope`.*needs the field `channel`/);
  await expect(collect(link().pipe(direct()), 1)).rejects.toThrow('leave the channel out');
  const overloaded = symbols({ users: 3 }).pipe(rayleigh({ antennas: 2 }), zf());
  await expect(collect(overloaded, 1)).rejects.toThrow('zf cannot separate 3 users with 2 antennas');
});

test('what would silently repeat the noise or ignore a seed is refused', async () => {
  const noise = awgn({ snrDb: 3 }, { name: 'noise' });
  await expect(collect(symbols().pipe(noise, noise), 1)).rejects.toThrow('two blocks in this pipe are named `noise`');
  const unnumbered = symbols().pipe(map(({ signal, signalPower }) => ({ signal, signalPower })));
  await expect(collect(unnumbered.pipe(noise), 1)).rejects.toThrow('a frame needs an `index`');
  expect(() => awgn({ snrDb: 3 }, { seed: 2 })).toThrow("`seed` goes in the source's second argument");
  expect(() => symbols({}, { sead: 2 })).toThrow('did you mean `seed`?');
});
