// Builds the manual as web pages, with the playground beside it: `npm run site [-- FOLDER]`.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Marked } from 'marked';
import { root } from './build/files.js';

const site = resolve(process.argv[2] ?? 'site');

const style = `:root { color-scheme: light dark; font: 16px/1.55 system-ui, sans-serif }
body { max-width: 54rem; margin: auto; padding: 0 1rem 3rem }
nav { display: flex; gap: 1.5rem; padding: 1rem 0; border-bottom: 1px solid #8885; font-weight: 600 }
a { color: light-dark(#0068a5, #5ab3f0) } img { max-width: 100% }
pre { padding: 0.8rem; overflow-x: auto; border-radius: 0.4rem; background: #8882 }
table { display: block; overflow-x: auto; border-collapse: collapse }
td, th { padding: 0.3rem 0.7rem; border-bottom: 1px solid #8885; text-align: left; vertical-align: top }`;

/** As GitHub makes them, so that the manual's links to sections hold. */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

const markdown = new Marked({
  walkTokens(token) {
    if (token.type !== 'link' || token.href.includes(':')) return;
    token.href = token.href.replace(/README\.md/, 'index.md').replace(/\.md(?=$|#)/, '.html');
  },
  renderer: {
    heading({ tokens, depth, text }) {
      return `<h${depth} id="${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
  },
});

function writePage(source, target, top) {
  const text = readFileSync(join(root, source), 'utf8');
  const title = /^# (.*)/m.exec(text)?.[1].replace(/[`<&]/g, '') ?? 'rxsdr';
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">`;
  const links = `<a href="${top}index.html">rxsdr</a><a href="${top}playground.html">Playground</a>`;
  const body = `<nav>${links}</nav>\n${markdown.parse(text)}`;
  writeFileSync(
    join(site, target),
    `<!doctype html>\n<html lang="en">${head}<title>${title}</title><style>${style}</style>\n${body}`,
  );
}

mkdirSync(join(site, 'docs'), { recursive: true });
writePage('README.md', 'index.html', '');
for (const file of readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'))) {
  writePage(`docs/${file}`, `docs/${file.replace(/md$/, 'html')}`, '../');
}
for (const linked of ['docs/images', 'flowgraphs', 'schema'])
  cpSync(join(root, linked), join(site, linked), { recursive: true });
execFileSync(process.execPath, [join(root, 'dist/cli.js'), 'monitor', '--export', join(site, 'playground.html')], {
  stdio: 'inherit',
});
