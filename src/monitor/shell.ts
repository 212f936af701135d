// The page as one document, so that it needs no network and its address holds the only token.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageRoot } from '../package.js';

export interface Shell {
  readonly html: string;
  /** A content security policy under which no script runs but the page's own. */
  readonly policy: string;
}

const dots = [10, 22].flatMap((x) => [10, 22].map((y) => `<circle cx='${x}' cy='${y}' r='3.5' fill='white'/>`));
const icon = `<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 32 32'><rect width='32' height='32' rx='7' fill='#0072b2'/>${dots.join('')}</svg>`;

export const builtFile = (name: string): Promise<string> => readFile(join(packageRoot(), 'dist', 'page', name), 'utf8');

/** Names a script in a content security policy. */
export const hashOf = (script: string): string => `'sha256-${createHash('sha256').update(script).digest('base64')}'`;

export const documentWith = async (scripts: string, policy = ''): Promise<string> => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${policy}
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>rxsdr monitor</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(icon)}">
<style>${await builtFile('main.css')}</style>
</head>
<body>
<noscript>The monitor needs JavaScript.</noscript>
<div id="app"></div>
${scripts}
</body>
</html>
`;

export async function loadShell(): Promise<Shell> {
  const script = await builtFile('main.js');
  const html = await documentWith(`<script>${script}</script>`);
  const sources = `script-src ${hashOf(script)}; style-src 'unsafe-inline'; img-src data:; connect-src 'self'`;
  return {
    html,
    policy: `default-src 'none'; ${sources}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`,
  };
}
