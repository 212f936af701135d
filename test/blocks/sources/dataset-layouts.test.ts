import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { demap, errors, evm, lmmse } from 'rxsdr';
import { dataset } from 'rxsdr/node';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { fileOf, framesOf, tabulate } from '../../support/data-files.js';
import { lacksPython, scratchFolder } from '../../support/machine.js';
import { runPython } from '../../support/recordings.js';

const script = `
import numpy as np, scipy.io, h5py
rng = np.random.default_rng(1)
gauss = lambda *shape: rng.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)
qpsk = lambda *shape: rng.choice([-1, 1], (*shape, 2)) @ [1, 1j] / np.sqrt(2)
noisy = lambda y: y + 0.001 ** 0.5 * gauss(*y.shape)
parts = lambda a: np.stack([a.real, a.imag], -1)
H = gauss(16, 4) / 4
for T in 4, 16, 100: scipy.io.savemat(f'book-{T}.mat', dict(H=H, y=noisy(H @ qpsk(4, T))))
np.savez('rows-16.npz', H=H, y=noisy(H @ qpsk(4, 16)).T)
np.savez('noise.npz', H=H, y=gauss(16, 16))
H, x = gauss(200, 16, 4) / 4, qpsk(200, 4)
y = noisy(np.einsum('nbu,nu->nb', H, x))
np.savez('last-axis.npz', H=H, y=parts(y))
np.savez('parts.npz', H=parts(H), y=parts(y), x=parts(x))
scipy.io.savemat('frames-last.mat', dict(H=H.transpose(1, 2, 0), y=y.T, x=x.T))
with h5py.File('groups.h5', 'w') as f: f['run/y'], f['run/H'], f['run/x'], f['rx/I'], f['rx/Q'] = y, H, x, y.real, y.imag
h, x = gauss(3, 1, 16, 2, 2, 5, 6) / 4, qpsk(3, 2, 2, 5, 6)
np.savez('grid.npz', h_freq=h, x=x, y=noisy(np.einsum('nrbtusk,ntusk->nrbsk', h, x)))`;

describe.skipIf(lacksPython('scipy') || lacksPython('h5py'))('layouts', () => {
  const sionna = {
    axes: ['frame', 'antenna', 'antenna', 'frame', 'carrier'],
    channelVariable: 'h_freq',
    channelAxes: ['frame', 'antenna', 'antenna', 'user', 'user', 'frame', 'carrier'],
  };
  const named = { variable: 'rx/I', imaginary: 'rx/Q', channelVariable: 'run/H', sentVariable: 'run/x' };

  test('each gives the EVM of 16 antennas and 4 users', async () => {
    const folder = scratchFolder();
    runPython(script, folder);
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const open = (name, params) =>
      dataset({ path: join(folder, name), modulation: 'qpsk', noisePower: 0.001, ...params });
    for (const [name, params] of [
      ['book-4.mat'],
      ['book-16.mat'],
      ['book-16.mat', { axes: ['antenna', 'time'] }],
      ['book-100.mat'],
      ['rows-16.npz'],
      ['last-axis.npz'],
      ['last-axis.npz', { axes: ['draw', 'antenna', 're-im'] }],
      ['parts.npz', { axes: ['frame', 'antenna', 're-im'] }],
      ['frames-last.mat', { axes: ['antenna', 'frame'] }],
      ['groups.h5'],
      ['groups.h5', named],
      ['grid.npz', sionna],
    ]) {
      const { evmDb } = await lastValueFrom(open(name, params).pipe(lmmse(), evm()));
      // Zero forcing leaves N0·B/(B − U), which is −28.75 dB; one channel and 16 symbols scatter about that.
      expect(Math.abs(evmDb + 28.75), name).toBeLessThan(name === 'book-4.mat' ? 3 : 1.5);
    }
    expect(await lastValueFrom(open('grid.npz', sionna).pipe(lmmse(), errors()))).toMatchObject({
      symbols: 360,
      symbolErrors: 0,
    });
    await expect(async () => framesOf(open('noise.npz'))).rejects.toThrow('`axes: [antenna, time]`');
    expect(await framesOf(open('noise.npz', { axes: ['frame', 'antenna'] }))).toHaveLength(16);

    expect(warn.mock.calls.map(([text]) => /`axes: \[(.*)\]`/.exec(text)?.[1])).toEqual([
      'antenna, time',
      'antenna, time',
      'frame, antenna, re-im',
    ]);
  });
});

test.each([true, false])('3GPP’s BPSK gives its bits and LLRs; with x: %s', async (withX) => {
  const signs = [1, -1, -1, 1];
  const x = tabulate([4, 1], (n) => [signs[n] * Math.SQRT1_2, signs[n] * Math.SQRT1_2]);
  const path = fileOf({ y: x, H: tabulate([4, 1, 1], () => 1), ...(withX && { x }) });
  const source = dataset({ path, modulation: 'bpsk', noisePower: 0.5, ...(!withX && { bpsk: '3gpp' }) });
  const frames = await framesOf(source.pipe(lmmse(), demap()));
  // ln P(1)/P(0) = −4·y/N0.
  frames.forEach(({ llr }, n) => expect(llr[0]).toBeCloseTo(-8 * signs[n], 3));
  if (withX) expect(frames.map(({ symbols }) => symbols.indices[0])).toEqual([0, 1, 1, 0]);
});
