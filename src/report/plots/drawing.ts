import * as Plot from '@observablehq/plot';

export const fontSize = 13;
export const fontFamily = 'Helvetica, Arial, sans-serif';

/** There are no font metrics outside a browser; this errs on the wide side. */
export const textWidth = (text: string): number =>
  [...text].reduce((sum, letter) => sum + (/[ -~]/.test(letter) && !/[A-Zmw@%]/.test(letter) ? 0.54 : 0.85), 0) *
  fontSize;

/** Cuts out the middle, since names and paths often differ only at their ends. */
export function shorten(text: string, width: number): string {
  if (textWidth(text) <= width) return text;
  const letters = [...text];
  const cut = (kept: number) => `${letters.slice(0, kept).join('')}…${letters.slice(-kept).join('')}`;
  let kept = Math.max(1, Math.floor(Math.min(letters.length / 2, width / fontSize)));
  while (kept > 1 && textWidth(cut(kept)) > width) kept--;
  return cut(kept);
}

export function element(
  document: Document,
  tag: string,
  attributes: Readonly<Record<string, string | number>>,
  ...children: readonly (Node | string)[]
): SVGElement {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** Plot's own titles are HTML around the SVG, which a file would lose. */
export const titleMark = (title: string | undefined, width: number): Plot.Markish =>
  title
    ? Plot.text([shorten(title, width)], { frameAnchor: 'top', lineAnchor: 'bottom', dy: -9, fontWeight: 'bold' })
    : null;
