import { describe, expect, test } from 'vitest';
import { link, planText, retyped } from './support.js';

const refusal = (text) =>
  planText(text).then(
    () => undefined,
    (error) => error,
  );

describe('a fault is refused with its line and its cause', () => {
  test.each([
    ['snrDb: 10.5', 'snrDb: 10,5', 7, '`snrDb: 10,5` is ambiguous'],
    ['{ type: awgn, snrDb: 10.5 }', '\n    type: awgn\n    snrDb: 10,5', 9, 'ambiguous; use a point'],
    ['frames: 20', 'frames: 20,000', 15, '`frames: 20,000` is ambiguous'],
    ['[0, 0.5]', '[0,25, 0,5]', 14, '`[0,25, 0,5]` is ambiguous'],
    ['[0, 0.5]', '0:0.1:1', 14, 'write a list'],
    ['[0, 0.5]', '0, 0.5', 14, 'write a list'],
    ['snrDb: 10.5', 'snrDb:10', 7, 'write `snrDb:10` as `snrDb: 10`'],
    ['snrDb: 10.5', 'snrDb=10', 7, 'write `snrDb=10` as `snrDb: 10`'],
    ['snrDb: 10.5', 'snrDb: 10 dB', 7, 'in dB, without the unit'],
    ['snrDb: 10.5', 'snrDb: .nan', 7, 'must be a finite number'],
    ['snrDb: 10.5', 'snrDb: ', 7, 'must be a finite number'],
    ['snrDb: 10.5', 'snrDb: [0, 5]', 7, 'put `noise.snrDb` under `sweep`'],
    ['snrDb: 10.5', 'snrDb: { from: 0, to: 5, step: 1 }', 7, 'put `noise.snrDb` under `sweep`'],
    ['snrDb: 10.5', 'snr: 10', 7, 'did you mean `snrDb`?'],
    ['snrDb: 10.5', 'snrDb: 1, snrDb: 2', 7, 'duplicate key `snrDb`'],
    ['awgn, snrDb', 'awgn snrDb', 7, 'put a comma between'],
    ['  eq:', '  noise: zf\n  eq:', 8, 'duplicate key `noise`'],
    ['  eq:', '\teq:', 8, 'indent with spaces'],
    ['type: lmmse', 'type: lmmsee', 8, 'did you mean `lmmse`?'],
    ['type: lmmse', 'kind: lmmse', 8, 'needs a `type`'],
    ['users: 2', 'users: 2.5', 5, 'must be a whole number'],
    ['16qam', '17qam', 5, 'did you mean `16qam`?'],
    [', antennas: 4', '', 6, '`antennas` is required'],
    ['version: 1', 'version: 2', 1, 'upgrade rxsdr'],
    ['version: 1', '```yaml', 1, 'remove the lines that start with ```'],
    ['seed: 3', '// my seed', 3, 'a comment starts with `#`'],
    ['seed: 3', 'seed: -1', 3, 'must be at least 0'],
    ['seed: 3', 'seed: 3\n---', 4, 'keep one flowgraph in a file'],
    ['seed: 3', 'plugins: "C:\\my\\block.ts"', 3, 'forward slashes'],
    ['seed: 3', 'description: Fig. 3: NOPE', 3, 'put quotes around'],
    ['seed: 3', 'seed: &a [*a]', 3, '`*a` stands inside itself'],
    ['stop: {', 'stop: !!set {', 15, 'not valid YAML'],
    ['stop:', 'stops:', 15, 'did you mean `stop`?'],
    ['frames: 20', 'frame: 20', 15, 'did you mean `frames`?'],
    ['frames: 20', 'frames: 0', 15, 'must be at least 1'],
    ['noise -> eq', 'nose -> eq', 12, 'did you mean `noise`?'],
    ['noise -> eq -> ser', 'noise => eq => ser', 12, 'joined by arrows'],
    ['eq -> ser', 'eq -> ser ->', 12, 'joined by arrows'],
    ['eq -> ser', 'eq -> ser\n  - eq -> channel', 13, 'a cycle, channel -> noise -> eq -> channel'],
    ['eq -> ser', 'eq -> eq -> ser', 12, 'a cycle, eq -> eq'],
    ['eq -> ser', 'eq -> ser\n  - tx -> eq', 13, 'which takes one input'],
    ['  eq:', '  spare: zf\n  eq:', 8, '`spare` is not connected'],
    ['tx -> channel -> noise', 'tx -> channel', 7, 'nothing feeds it'],
    ['noise -> eq -> ser', 'noise -> ser -> eq', 12, 'is a sink, so it cannot feed `eq`'],
    ['tx -> channel', 'channel -> tx\n  - channel', 11, 'is a source, so nothing can feed it'],
    ['type: lmmse', 'type: sum', 8, 'two or more blocks must feed it'],
    ['type: lmmse', 'type: awgn, snrDb: 3', 9, 'it needs the field `estimate`'],
    ['channel.correlation', 'correlation', 14, 'a swept key is `block.param`'],
    ['channel.correlation', 'chanel.correlation', 14, 'did you mean `channel`?'],
    ['[0, 0.5]', '[0, 2]', 14, 'must be at most 1'],
    ['[0, 0.5]', '[]', 14, 'is empty'],
    ['[0, 0.5]', '{ from: 0, to: 1 }', 14, 'lacks `step`'],
    ['[0, 0.5]', '{ from: 0, to: 1, by: 1 }', 14, 'no "by"'],
    ['[0, 0.5]', '{ from: 1, to: 0, step: 0.5 }', 14, 'do not lead from 1 to 0'],
    ['[0, 0.5]', '{ from: 0, to: 1, step: 0 }', 14, 'do not lead from 0 to 1'],
    ['10.5', '{ follows: noise.snrDb }', 7, 'follows a parameter itself'],
    ['10.5', '{ follows: noise.noisePower }', 7, 'has no value'],
    ['10.5', '{ follows: rx.power }', 7, 'no block named `rx`'],
    ['10.5', '{ follows: [tx.power] }', 7, '`follows` takes `block.param`'],
    ['10.5', '{ follows: tx.modulation }', 7, 'must be a finite number'],
  ])('%j as %j', async (passage, replacement, line, cause) => {
    expect(await refusal(retyped(passage, replacement))).toMatchObject({
      name: 'InputError',
      place: { file: 'link.yaml', line },
      reason: expect.stringContaining(cause),
    });
  });

  test.each([
    ['', 'must have `blocks` and `connect`'],
    ['- a list', 'must have `blocks` and `connect`'],
    ['connect: []', 'has no `blocks`'],
    ['\x93NUMPY\x01\0', 'it is not text'],
    ['{ "format": "rxsdr-results" }', 'these are results'],
  ])('the whole file %j', async (text, cause) => {
    expect((await refusal(text)).message).toContain(cause);
  });

  test('a branch that reaches no sink', async () => {
    const text = `${link.replace('  eq:', '  spare: zf\n  eq:').replace('sweep:', '  - noise -> spare\nsweep:')}`;
    expect((await refusal(text)).message).toMatch(/^link.yaml:8: the output of block `spare` is not connected/);
  });
});

describe('a sweep', () => {
  const swept = async (values) =>
    (await planText(retyped('channel.correlation: [0, 0.5]', values))).points.map((point) => point.params);

  test.each([
    ['{ from: -0.3, to: 0.3, step: 0.1 }', [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]],
    ['{ from: -100, to: 0.1, step: 100.1 }', [-100, 0.1]],
    ['{ from: 10, to: 0, step: -4 }', [10, 6, 2]],
    ['{ from: 3, to: 3, step: 1 }', [3]],
    ['[0,5,10]', [0, 5, 10]],
    ['[0.5,1, 2]', [0.5, 1, 2]],
    ['7', [7]],
  ])('over %s has exactly its values', async (values, expected) => {
    expect(await swept(`noise.snrDb: ${values}`)).toEqual(expected.map((value) => ({ 'noise.snrDb': value })));
  });

  test('over two keys is a grid whose last key runs fastest', async () => {
    const grid = await swept('tx.users: [1, 2]\n  tx.modulation: [BPSK, qpsk]');
    expect(grid.map(Object.values).join(' ')).toBe('1,bpsk 1,qpsk 2,bpsk 2,qpsk');
  });
});

test.each([
  ['channel.correlation', [0, 0.5]],
  ['channel.antennas', [4, 4]],
  ['tx.power', [1, 1]],
])('a parameter that follows %s takes its swept, stated or default value', async (key, expected) => {
  const { points } = await planText(retyped('10.5', `{ follows: ${key} }`));
  expect(points.map(({ blocks }) => blocks.find(({ name }) => name === 'noise').params.snrDb)).toEqual(expected);
});

test('blocks may have the names of built-in properties', async () => {
  const { nodes } = await planText(link.replaceAll('noise', 'constructor').replaceAll('eq', 'toString'));
  expect(nodes.map(({ name }) => name)).toEqual(['tx', 'channel', 'constructor', 'toString', 'ser']);
});
