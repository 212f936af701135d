import { spawnSync } from 'node:child_process';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { lineChart, scatterChart } from '../../src/report/plots/charts.js';
import { figure, page, paragraph, table } from '../../src/report/page.js';
import { lacksPython, python } from '../support/machine.js';

const axes = { x: { label: 'SNR (dB)' }, y: { label: 'SER', log: true } };
const parse = (svg) => parseHTML(`<html><body>${svg}</body></html>`).document;
const placesOf = (svg, label) =>
  [...parse(svg).querySelectorAll(`[aria-label="${label}"] path`)].map((path) =>
    path
      .getAttribute('transform')
      .match(/[\d.]+/g)
      .map(Number),
  );
const chartOf = (points) => lineChart({ ...axes, series: [{ name: 'a', points }] });

test('decades are evenly spaced on a log axis', () => {
  const [first, second, third] = placesOf(chartOf([0, 1, 2].map((x) => ({ x, y: 10 ** -x }))), 'values');
  expect(second[1]).toBeGreaterThan(first[1]);
  expect(third[1] - second[1]).toBeCloseTo(second[1] - first[1], 1);
});

test('a bound is drawn apart from the values, and a missing point not at all', () => {
  const svg = chartOf([
    { x: 0, y: 0.1, interval: [0, 0.2] },
    { x: 1, y: 1e-4, upperBound: true },
    { x: 2, y: null },
    { x: 3, y: 0 },
  ]);
  expect(placesOf(svg, 'values')).toHaveLength(1);
  expect(placesOf(svg, 'upper bounds')).toHaveLength(1);
  expect(placesOf(svg, 'interval ends')).toHaveLength(2);
  expect(svg).toContain('>upper bound<');
});

test.each([
  [[]],
  [[{ x: 1, y: 1 }]],
  [[{ x: 'qpsk', y: 0.1 }]],
  [[{ x: 0, y: NaN }]],
  [
    [
      { x: 0, y: 1e-300 },
      { x: 1e9, y: 1 },
    ],
  ],
])('the points %j give finite coordinates', (points) => {
  expect(chartOf(points)).not.toMatch(/NaN|Infinity|undefined/);
});

test('a constellation says how many points lie outside it', () => {
  const re = [...Array.from({ length: 199 }, () => 1), 1e6];
  expect(scatterChart({ re, im: re })).toContain('1 of 200 outside');
});

const name = '<b>x & "y"';

test.skipIf(lacksPython('xml.dom.minidom'))('an SVG file is well-formed XML whatever the names', () => {
  const series = [{ name: `${name}\u0001`, points: [{ x: name, y: 1 }] }];
  const input = lineChart({ title: name, x: { label: name }, y: { label: name }, series });
  const script = `import sys, xml.dom.minidom as m
print(sum(t.firstChild.nodeValue.startswith('<b>x') for t in m.parse(sys.stdin.buffer).getElementsByTagName('text') if t.firstChild.nodeValue))`;
  expect(spawnSync(python, ['-c', script], { input, encoding: 'utf8' })).toMatchObject({ stdout: '5\n', stderr: '' });
});

test('names stay text in a page', () => {
  const svg = lineChart({ ...axes, title: name, series: [{ name, points: [] }] });
  const { document } = parseHTML(page(name, [paragraph(name), table([name], [[name]]), figure(svg, name)]));
  expect(document.querySelector('b')).toBeNull();
  for (const tag of ['h1', 'p', 'th', 'td', 'figcaption']) expect(document.querySelector(tag).textContent).toBe(name);
});

test('every tick of a narrow log axis has its label', () => {
  const svg = chartOf([0.011, 0.9].map((y, x) => ({ x, y })));
  const labels = [...parse(svg).querySelectorAll('[aria-label="y-axis tick label"] text')];
  expect(labels.map((label) => label.textContent)).toEqual(['0.01', '0.02', '0.05', '0.1', '0.2', '0.5', '1']);
});
