import { concat, forkJoin, lastValueFrom, map, take, zip } from 'rxjs';
import { awgn, defineChain, errors, lmmse, rayleigh, sum, symbols, zf } from 'rxsdr';
import { expect, test, vi } from 'vitest';

const few = (params, options) => symbols(params, options).pipe(take(3));
const clone = map((frame) => structuredClone(frame));
const noise = awgn({ snrDb: 9 });
const noisy = defineChain({ type: 'noisy', summary: '', blocks: () => [awgn({ snrDb: 9 })] });
const receiver = defineChain({ type: 'receiver', summary: '', blocks: () => [lmmse()] });
const cell = few({ users: 2 }).pipe(rayleigh({ antennas: 8 }));
const received = cell.pipe(noise);

async function warned(pipe) {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  await lastValueFrom(pipe);
  return warn.mock.calls.map(([line]) => /^(\S+): it draws the same random numbers/.exec(line)?.[1] ?? line);
}

test.each([
  ['two sources in a zip', 'symbols', zip(few(), few())],
  ['three sources', 'symbols', forkJoin([few(), few(), few()])],
  ['noise around a clone', 'awgn', few().pipe(awgn({ snrDb: 9 }), clone, awgn({ snrDb: 9 }))],
  ['one noise block around a clone', 'awgn', few().pipe(noise, clone, noise)],
  ['noise in two branches', 'awgn', zip(cell.pipe(awgn({ snrDb: 9 })), cell.pipe(awgn({ snrDb: 9 })))],
  ['chains around a clone', 'noisy', few().pipe(noisy(), clone, noisy())],
])('%s draw alike, and say so once', async (_, name, pipe) => {
  expect(await warned(pipe)).toEqual([name]);
});

test.each([
  ['two receivers at once', forkJoin([received.pipe(zf(), errors()), received.pipe(lmmse(), errors())])],
  ['two chains that draw nothing', forkJoin([received.pipe(receiver()), received.pipe(receiver())])],
  ['pipes that run in turn', concat(few(), few())],
  ['one name on purpose', zip(few({}, { name: 'tx' }), few({}, { name: 'tx' }))],
  ['two names', zip(few(), few({}, { name: 'other' }))],
  ['two seeds', zip(few(), few({}, { seed: 2 }))],
  ['noise twice in one pipe', few().pipe(noise, noise)],
  ['merged branches', cell.pipe(sum({}, { with: few({ users: 2 }).pipe(rayleigh({ antennas: 8 })) }))],
])('%s give no warning', async (_, pipe) => {
  expect(await warned(pipe)).toEqual([]);
});
