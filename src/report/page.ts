import { type Content, Markup, markup } from './markup.js';

export { type Content, markup } from './markup.js';

const styles = `
body { font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #1b1f24; background: #fff; max-width: 1180px; margin: 0 auto; padding: 24px 20px 64px; overflow-wrap: anywhere; }
h1 { font-size: 26px; line-height: 1.25; margin: 8px 0; }
h2 { font-size: 19px; margin: 36px 0 12px; padding-bottom: 4px; border-bottom: 1px solid #d5d9de; }
h3 { font-size: 15px; margin: 20px 0 6px; }
p { max-width: 80ch; }
a { color: #0063a0; }
pre { background: #f4f5f7; padding: 10px 12px; border-radius: 4px; white-space: pre-wrap; }
pre, code { font: 13px/1.45 ui-monospace, Menlo, Consolas, monospace; }
summary { cursor: pointer; margin: 8px 0; }
.figures { display: flex; margin: 12px 0; flex-wrap: wrap; gap: 16px 24px; align-items: flex-start; }
figure { margin: 0; max-width: 100%; break-inside: avoid; }
figure svg { display: block; max-width: 100%; height: auto; }
figcaption { width: 0; min-width: 100%; }
figcaption, .aside { color: #535b65; font-size: 13px; }
.notice { border-left: 4px solid #d55e00; background: #fdf3ec; padding: 8px 12px; max-width: none; }
.scroll { overflow-x: auto; margin: 12px 0; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 3px 7px; text-align: left; border-bottom: 1px solid #e6e8eb; vertical-align: top; }
th { border-bottom: 1px solid #1b1f24; }
.number { text-align: right; }
td.number, td.word { white-space: nowrap; }
`;

/** A whole HTML file that needs no other: it loads nothing and runs no script. */
export const page = (title: string, body: Content): string =>
  markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(styles)}</style>
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.text;

export const section = (heading: string, ...body: readonly Content[]): Markup =>
  markup`<section>\n<h2>${heading}</h2>\n${body}</section>\n`;

export const subheading = (text: string): Markup => markup`<h3>${text}</h3>\n`;
export const paragraph = (...body: readonly Content[]): Markup => markup`<p>${body}</p>\n`;
export const aside = (...body: readonly Content[]): Markup => markup`<p class="aside">${body}</p>\n`;
export const notice = (...body: readonly Content[]): Markup => markup`<p class="notice">${body}</p>\n`;
/** A message, with what it has in backticks set as code. */
export const withCode = (message: string): Content =>
  message.split(/`([^`]+)`/).map((part, i) => (i % 2 ? markup`<code>${part}</code>` : part));
export const codeBlock = (text: string): Markup => markup`<pre>${text}</pre>\n`;

export const folded = (summary: string, ...body: readonly Content[]): Markup =>
  markup`<details><summary>${summary}</summary>\n${body}</details>\n`;

/** `svg` goes in as it is, so it must come from `lineChart`, `scatterChart` or `markup`. */
export const figure = (svg: string, caption?: Content): Markup =>
  markup`<figure>${new Markup(svg)}${caption !== undefined && markup`<figcaption>${caption}</figcaption>`}</figure>\n`;

/** Sets figures side by side, as far as they fit. */
export const figures = (items: readonly Content[]): Markup => markup`<div class="figures">\n${items}</div>\n`;

const looksNumeric = (cell: Content) =>
  typeof cell === 'number' || (typeof cell === 'string' && /^[<>≤≥[]? ?[-−+]?\d/.test(cell));

/** A name such as `nope-cg`, which must not break at its hyphen. */
const isWord = (cell: Content) => typeof cell === 'string' && /^\S+-\S+$/.test(cell);

/** A column in which any cell is a number is set flush right. */
export function table(head: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  const classes = head.map((_, i) => rows.some((row) => looksNumeric(row[i])) && markup` class="number"`);
  return markup`<div class="scroll"><table>
<thead><tr>${head.map((cell, i) => markup`<th scope="col"${classes[i]}>${cell}</th>`)}</tr></thead>
<tbody>
${rows.map((row) => markup`<tr>${row.map((cell, i) => markup`<td${classes[i] || (isWord(cell) && markup` class="word"`)}>${cell}</td>`)}</tr>\n`)}</tbody>
</table></div>\n`;
}
