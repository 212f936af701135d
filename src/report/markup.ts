const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Makes any text safe in HTML and XML, between tags or in a quoted attribute. */
export const escapeText = (text: string): string =>
  text
    .replace(/[&<>"']/g, (character) => entities[character])
    // XML has no way to write these, and one of them makes a whole SVG file unreadable.
    .replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu, '\uFFFD');

/** Text that is already HTML or SVG. */
export class Markup {
  constructor(readonly text: string) {}
}

/** Strings and numbers are escaped; `false` and `undefined` show nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  return typeof content === 'object' ? content.map(render).join('') : escapeText(String(content));
}

/** A template tag that escapes whatever is put into it, other than `Markup`. */
export const markup = (parts: TemplateStringsArray, ...contents: readonly Content[]): Markup =>
  new Markup(parts.map((part, i) => part + render(contents[i])).join(''));
