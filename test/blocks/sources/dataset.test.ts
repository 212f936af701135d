import { join } from 'node:path';
import { lastValueFrom, map } from 'rxjs';
import { errors, lmmse } from 'rxsdr';
import { dataset } from 'rxsdr/node';
import { describe, expect, test } from 'vitest';
import { fixture } from '../../formats/arrays/support.js';
import { lacksPython, scratchFolder } from '../../support/machine.js';
import { fileOf, framesOf, tabulate } from '../../support/data-files.js';
import { runPython } from '../../support/recordings.js';

const ones = (...shape) => tabulate(shape, () => 1);
const read = (arrays, params = {}, name = 'data.npz') => framesOf(dataset({ path: fileOf(arrays, name), ...params }));

test.skipIf(lacksPython('scipy'))('what NumPy and SciPy write is equalized as NumPy equalizes it', async () => {
  const folder = scratchFolder();
  const script = `
import numpy as np, scipy.io
rng = np.random.default_rng(1)
gauss = lambda *shape: rng.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)
H, x = gauss(50, 6, 3), rng.choice([-3, -1, 1, 3], (50, 3, 4, 2)) @ [1, 1j] / np.sqrt(10)
y = H @ x + 0.1 * gauss(50, 6, 4)
data = dict(y=y, H=np.asfortranarray(H), x=x, noisePower=0.01)
np.savez('a.npz', **data); np.savez_compressed('b.npz', **data)
scipy.io.savemat('c.mat', data); scipy.io.savemat('d.mat', data, do_compression=True)
Hh = H.conj().transpose(0, 2, 1)
W = np.linalg.solve(Hh @ H + 0.01 * np.eye(3), Hh)
print(np.mean(abs(W @ y / np.einsum('nub,nbu->nu', W, H)[..., None] - x) ** 2))`;
  const mse = Number(runPython(script, folder));
  for (const name of ['a.npz', 'b.npz', 'c.mat', 'd.mat']) {
    const result = await lastValueFrom(
      dataset({ path: join(folder, name), modulation: '16qam' }).pipe(lmmse(), errors()),
    );
    expect(result.symbols).toBe(600);
    expect(result.mse / mse).toBeCloseTo(1, 3);
  }
});

describe('shapes', () => {
  test('MATLAB’s dropped last axes mean one user and one time', async () => {
    const frames = await read({ y: ones(2, 3), H: ones(2, 3), x: ones(2, 1) }, { modulation: 'bpsk' }, 'data.mat');
    expect(frames.map(({ signal, channel, symbols }) => [signal.shape, channel.shape, symbols.values.shape])).toEqual(
      Array.from({ length: 2 }, () => [
        [1, 3, 1],
        [1, 3, 1],
        [1, 1, 1],
      ]),
    );
  });

  test('one channel serves every row, and each row may have its own noise power', async () => {
    const H = tabulate([1, 2, 1], (_, b) => b + 5);
    const frames = await read({ y: ones(3, 2), H, noisePower: tabulate([1, 3], (_, n) => n) });
    expect(frames.map(({ channel, noisePower }) => [...channel.re, noisePower])).toEqual([
      [5, 6, 0],
      [5, 6, 1],
      [5, 6, 2],
    ]);
  });

  test.each(['data.npz', 'data.mat'])('in %s a B×U matrix serves every row', async (name) => {
    const frames = await read({ y: ones(4, 3), H: tabulate([3, 2], (b, u) => 10 * b + u) }, {}, name);
    expect(frames.map(({ channel }) => `${channel.shape}: ${channel.re}`)).toEqual(
      Array(4).fill('1,3,2: 0,1,10,11,20,21'),
    );
  });

  test('a textbook y = H·x is one frame', async () => {
    const frames = await read({ y: tabulate([3, 4], (b, t) => 4 * b + t), H: ones(3, 2) });
    expect(frames.map(({ signal }) => `${signal.shape}: ${signal.re}`)).toEqual(['1,3,4: 0,1,2,3,4,5,6,7,8,9,10,11']);
    await expect(read({ y: ones(3, 3), H: ones(3, 2) })).rejects.toThrow(/either axis/);
  });

  test('`x` settles what a square matrix is', async () => {
    const shapeWith = async (x) =>
      (await read({ y: ones(3, 3), H: ones(3, 3), x }, { modulation: 'bpsk' }))[0].channel.shape;
    expect(await shapeWith(ones(3))).toEqual([1, 3, 1]);
    expect(await shapeWith(ones(3, 3))).toEqual([1, 3, 3]);
  });

  test.skipIf(lacksPython('scipy'))('the arrays may be the fields of one struct', async () => {
    const folder = scratchFolder();
    runPython(`import scipy.io; scipy.io.savemat('a.mat', dict(s=dict(y=[[1, 2]], H=[[3, 4]], noisePower=5)))`, folder);
    const [{ signal, channel, noisePower }] = await framesOf(dataset({ path: join(folder, 'a.mat') }));
    expect([...signal.re, ...channel.re, noisePower]).toEqual([1, 2, 3, 4, 5]);
  });

  test('the modulation can be stated without an `x`', async () => {
    const [frame] = await read({ y: ones(1, 2), H: ones(1, 2, 1) }, { modulation: '16qam' });
    expect([frame.modulation, frame.symbols]).toEqual(['16qam', undefined]);
  });

  test('the noise power can be stated instead', async () => {
    const arrays = { y: ones(1, 2), H: ones(1, 2, 1) };
    expect((await read(arrays))[0]).not.toHaveProperty('noisePower');
    expect((await read(arrays, { noisePower: 0.5 }))[0].noisePower).toBe(0.5);
  });

  test.each(['data.npz', 'data.mat'])('%s is read across batches, and a late NaN is placed', async (name) => {
    const [count, antennas, length] = [70, 256, 256];
    const re = new Float32Array(count * antennas * length).map((_, i) => i);
    re[re.length - 1] = NaN;
    const path = fileOf({ y: { shape: [count, antennas, length], re }, H: ones(1, antennas, 1) }, name);
    const seconds = dataset({ path }).pipe(map(({ signal }) => signal.re[length + 1]));
    const seen = [];
    await expect(seconds.forEach((value) => seen.push(value))).rejects.toThrow(
      /(y\[69,255,255\]|y\(70,256,256\)) is NaN/,
    );
    expect(seen).toEqual(Array.from({ length: 64 }, (_, n) => n * antennas * length + length + 1));

    re[re.length - 1] = 0;
    const mended = fileOf({ y: { shape: [count, antennas, length], re }, H: ones(1, antennas, 1) }, name);
    const last = await lastValueFrom(dataset({ path: mended }));
    expect([last.index, last.signal.re[length + 1]]).toEqual([69, 69 * antennas * length + length + 1]);
  });
});

describe('sent symbols', () => {
  const arrays = { y: ones(2, 2), H: ones(2, 2, 1), x: tabulate([2, 1], (n) => [3, 1 - 2 * n]) };

  test('an unscaled constellation needs its power', async () => {
    await expect(read(arrays, { modulation: '16qam' })).rejects.toThrow(
      /x\[0,0\] = 3\+1j is not a point.*mean power 10/,
    );
    const frames = await read(arrays, { modulation: '16qam', power: 10 });
    // TS 38.211: 0010 is 3 + j, and 0110 is 3 − j.
    expect(frames.map(({ symbols, signalPower }) => [symbols.indices[0], signalPower])).toEqual([
      [2, 10],
      [6, 10],
    ]);
  });

  test('a stray point after the first thousand is found too', async () => {
    const x = tabulate([1100, 1], (n) => (n === 1050 ? 0.9 : 1));
    await expect(read({ y: x, x }, { modulation: 'bpsk' }, 'data.mat')).rejects.toThrow(/x\(1051,1\) = 0.9\+0j/);
  });

  test('x needs a modulation', async () => {
    await expect(read(arrays)).rejects.toThrow(/there is an `x`, so set `modulation`/);
  });
});

test.each([
  [{ Y: ones(2, 3), H: ones(2, 3, 1) }, /no variable `y` \(did you mean `Y`\?\)/],
  [{ y: ones(2, 3), h: ones(2, 3, 1) }, /no variable `H`.*The file holds y \(2×3/],
  [{ y: ones(3), H: ones(1, 3, 1) }, /`y` is 3, but must be \[N,B\] or \[N,B,T\]/],
  [{ y: ones(0, 3), H: ones(0, 3, 1) }, /not empty/],
  [{ y: ones(5, 3), H: ones(3, 2, 5) }, /`H` is 3×2×5, but must be 5×3×U/],
  [{ y: ones(3, 5), H: ones(3, 2, 5) }, /if they are last, save np.moveaxis/],
  [{ y: ones(3, 3), H: ones(3, 3) }, /could be one user in 3 frames or one channel of 3 users/],
  [{ y: ones(2, 3), H: ones(2, 3, 1), x: ones(2, 2) }, /`x` is 2×2, but must be 2×1/],
  [{ y: ones(2, 3), H: ones(2, 3, 1), noisePower: ones(3) }, /one value, or one for each of the 2 rows/],
  [{ y: ones(2, 3), H: ones(2, 3, 1), noisePower: tabulate([1], () => -20) }, /not decibels/],
  [{ y: ones(2, 3), H: tabulate([2, 3, 1], (n, b) => 1 / (2 - n * b)) }, /H\[1,2,0\] is infinite/],
  [{ y: tabulate([2, 3], () => 1e60), H: ones(2, 3, 1) }, /too large for float32/],
])('refusal %#', async (arrays, message) => {
  await expect(read(arrays)).rejects.toThrow(message);
});

test('a .npy file cannot be a dataset', async () => {
  await expect(framesOf(dataset({ path: fixture('c-order.npy') }))).rejects.toThrow(/np.savez/);
});
