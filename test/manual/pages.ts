import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/cli.js';

export const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(root, page)),
);
export const textOf = (page) => readFileSync(join(root, page), 'utf8');
export const fence = /^( *)```(\w*)(.*)\n([^]*?)^\1```$/gm;
