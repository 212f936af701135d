import { expect, test } from 'vitest';
import { Timeline } from '../../src/monitor/instruments/timeline.js';
import { firstEvent, link, serve, until } from './support.js';

function pointsOf({ points, limit }) {
  const bytes = Buffer.from(points, 'base64');
  const at = (offset) => (bytes.readInt16LE(offset) / 32767) * limit;
  return Array.from({ length: bytes.length / 4 }, (_, i) => [at(4 * i), at(4 * i + 2)]);
}

/** No sink: the monitor measures by itself. */
const bare = (tx, noise) => ({
  blocks: { tx: { type: 'symbols', ...tx }, noise: { type: 'awgn', ...noise }, out: { type: 'direct' } },
  connect: ['tx -> noise -> out'],
});

test('on an AWGN link, the readings and the theory line are the closed forms', async () => {
  const { url, runsOn } = await serve(bare({ users: 2, length: 1000, power: 4 }, { snrDb: 6 }));
  await runsOn(200);
  const { equalizers, history } = await until(async () => {
    const update = await firstEvent(url);
    expect(update.history.at(-1).series[0].reading.evmDb.interval).toHaveLength(2);
    return update;
  });
  // Q(√(10^0.6)) for each bit.
  const ber = 0.023007;
  const expected = { ber, ser: 2 * ber - ber ** 2, evmDb: -6 };
  for (const { reading, theory } of [equalizers[0], history.at(-1).series[0]]) {
    for (const [metric, value] of Object.entries(expected)) {
      expect(theory[metric] / value).toBeCloseTo(1, 3);
      expect(reading[metric].value / value).toBeCloseTo(1, 1);
    }
    expect(reading.ser.interval[0]).toBeLessThan(reading.ser.value);
    expect(reading.ser.interval[1]).toBeGreaterThan(reading.ser.value);
  }
  expect(equalizers[0].sinrDb).toEqual([expect.closeTo(6, 0), expect.closeTo(6, 0)]);
});

test('the theory line goes where an impairment makes it false', async () => {
  const { url, ok } = await serve();
  await ok('POST', '/api/blocks', { after: 'noise', before: 'zf', type: 'quantizer' });
  const { equalizers } = await firstEvent(url);
  expect(equalizers.map(({ name, theory }) => [name, 'ser' in theory])).toEqual([
    ['zf', false],
    ['lmmse', true],
    ['bound', true],
  ]);
});

test("one user's constellation holds that user's samples alone", async () => {
  const flowgraph = bare({ users: 3, length: 50, carriers: 2 }, { noisePower: 0 });
  flowgraph.blocks.dead = { type: 'dead-antennas', which: [1] };
  const { url, steps } = await serve({ ...flowgraph, connect: ['tx -> dead -> noise -> out'] });
  await steps(1);
  const radiiOf = async (query) => {
    const points = pointsOf((await firstEvent(url, query)).equalizers[0].scatter);
    return new Set(points.map((point) => Math.hypot(...point).toFixed(3)));
  };
  expect(await radiiOf('?user=1')).toEqual(new Set(['0.000']));
  expect(await radiiOf('?user=2')).toEqual(new Set(['1.000']));
  expect(await radiiOf('')).toEqual(new Set(['0.000', '1.000']));
});

test.each([1, 2048])("a probe of a paused graph finds a jammer's tone, in frames of %i", async (length) => {
  const jammer = {
    type: 'jammer',
    waveform: 'tone',
    powerDb: 10,
    cyclesPerSample: -0.25,
    continuous: true,
    angleDeg: 0,
  };
  const { url, ok, runsOn } = await serve({
    blocks: { tx: { type: 'symbols', length }, jammer },
    connect: ['tx -> jammer'],
  });
  await runsOn(200);
  await ok('POST', '/api/pause');
  const { spectrumDb, shape, powerDb } = (await firstEvent(url, '?probe=jammer')).probe;
  expect(spectrumDb.indexOf(Math.max(...spectrumDb)) / spectrumDb.length - 0.5).toBe(-0.25);
  expect([shape, powerDb]).toEqual([[1, 1, length], expect.closeTo(10 * Math.log10(11), 0)]);
  expect((await firstEvent(url, '?probe=tx')).probe.powerDb).toBeCloseTo(0, 3);
});

test('a name stays a label value in /metrics', async () => {
  const name = 'a"} 1\nrxsdr_forged{b="\\';
  const { ask, steps } = await serve({
    blocks: { tx: link.blocks.tx, noise: link.blocks.noise, [name]: { type: 'direct' }, ser: { type: 'errors' } },
    connect: [`tx -> noise -> ${name} -> ser`],
  });
  const { frames, sinks } = await steps(1);
  const lines = (await ask('GET', '/metrics')).text.trimEnd().split('\n');
  const label = String.raw`\w+="([^"\\]|\\["\\n])*"`;
  for (const line of lines)
    expect(line).toMatch(new RegExp(String.raw`^(# (HELP|TYPE) .+|\w+(\{${label}(,${label})*\})? [-\d.e]+)$`));
  expect(lines).toContain(`rxsdr_frames_total ${frames}`);
  expect(lines).toContain(
    String.raw`rxsdr_ser{sink="ser",series="a\"} 1\nrxsdr_forged{b=\"\\"} ${sinks.ser[name].ser}`,
  );
});

test('the history and its marks are bounded', () => {
  const timeline = new Timeline();
  for (let i = 0; i < 5000; i++) {
    timeline.mark(`change ${i}`);
    timeline.advance(false, () => []);
  }
  expect(timeline.moments.length).toBeLessThanOrEqual(201);
  expect(timeline.marks).toHaveLength(50);
});
