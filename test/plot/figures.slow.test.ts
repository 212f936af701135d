import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { plotResults, runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { lacksProgram, scratchFolder } from '../support/machine.js';
import { awgnLink, qpskEbN0Db } from './support.js';

const crossingOf = async (link) =>
  (await plotResults([await runFlowgraph(link, { workers: 1 })], { metric: 'ber', x: 'ebN0Db', at: 1e-3 }))
    .crossings[0];

test('the crossing on AWGN agrees with the closed form, and its interval covers it', async () => {
  expect(Math.abs((await crossingOf(awgnLink(1, 8192, 1000))).x - qpskEbN0Db)).toBeLessThan(0.05);
  let covered = 0;
  for (let seed = 1; seed <= 100; seed++) {
    const { interval } = await crossingOf(awgnLink(seed, 1024, 100));
    covered += Number(interval[0] <= qpskEbN0Db && qpskEbN0Db <= interval[1] && interval[1] - interval[0] < 0.8);
  }
  expect(covered).toBeGreaterThanOrEqual(90);
});

const labels = ['<b>', '50%_a', '\\input{x}'];

async function figure(name) {
  const runs = await Promise.all(
    [1, 2, 3].map((seed) => runFlowgraph(awgnLink(seed, 64, 20, [0, 5, 10, 20]), { workers: 1 })),
  );
  const folder = scratchFolder();
  const { warnings } = await plotResults(runs, { out: join(folder, name), labels, title: '$5 & #1 ^~ λ' });
  expect(warnings).toEqual([]);
  return {
    folder,
    file: join(folder, name),
    run: (program, ...args) => execFileSync(program, args, { cwd: folder, encoding: 'utf8' }),
  };
}

test('an SVG is a column wide, keeps labels as text, and sets points without errors apart', async () => {
  const { document } = parseHTML(`<body>${readFileSync((await figure('f.svg')).file, 'utf8')}</body>`);
  expect(document.querySelector('svg').getAttribute('width')).toBe('3.5in');
  const legend = [...document.querySelectorAll('[aria-label="legend"] text')].map((text) => text.textContent);
  expect(legend.slice(0, 4)).toEqual([...labels, 'theory']);
  const markers = (label) => document.querySelectorAll(`[aria-label="${label}"] path`).length;
  expect(markers('no errors')).toBeGreaterThanOrEqual(3);
  expect(markers('no errors') + markers('values')).toBe(12);
});

test('a PNG has 600 dots an inch', async () => {
  const png = readFileSync((await figure('f.png')).file);
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 2100]);
});

test.skipIf(lacksProgram('pdffonts'))('a PDF is a column wide, with its fonts and its labels', async () => {
  const { run } = await figure('f.pdf');
  expect(run('pdfinfo', 'f.pdf')).toMatch(/Page size: +252 x/);
  expect(run('pdffonts', 'f.pdf').trim().split('\n').slice(2)).toEqual(
    [0, 1].map(() => expect.stringMatching(/Arimo.* yes yes yes/)),
  );
  for (const label of labels) expect(run('pdftotext', 'f.pdf', '-')).toContain(label);
});

test.skipIf(lacksProgram('pdflatex'))('the pgfplots source compiles alone and inside a paper', async () => {
  const { folder, run } = await figure('f.tex');
  const paper = String.raw`\documentclass{article}\usepackage{pgfplots}\begin{document}\input{f}After.\end{document}`;
  writeFileSync(join(folder, 'paper.tex'), paper);
  for (const name of ['f', 'paper']) {
    run('pdflatex', '-interaction=nonstopmode', '-halt-on-error', `${name}.tex`);
    const text = run('pdftotext', `${name}.pdf`, '-');
    for (const part of ['<b>', '50%', '\\input{x}', ...(name === 'paper' ? ['After.'] : [])])
      expect(text).toContain(part);
  }
});
