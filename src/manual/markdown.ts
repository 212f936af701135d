// The block reference.
import { byCategory, defaultOf, fieldsOf, valuesOf, type BlockDescription } from './describe.js';

/** Keeps a star in an equation from starting emphasis, and leaves code alone. */
const prose = (text: string) =>
  text.replace(/`[^`]*`|(?<=[^\s*])\*(?!\*)/g, (found) => (found === '*' ? '\\*' : found));

const row = (cells: readonly string[]) =>
  `| ${cells.map((cell) => prose(cell).replaceAll('|', '\\|').replaceAll('\n', ' ')).join(' | ')} |`;

const table = (heads: readonly string[], rows: readonly string[][]) =>
  rows.length ? [row(heads), `|${'---|'.repeat(heads.length)}`, ...rows.map(row)].join('\n') : '';

function section(block: BlockDescription): string[] {
  const params = Object.entries(block.params).map(([name, declared]) => [
    `\`${name}\``,
    valuesOf(declared),
    defaultOf(declared),
    declared.description,
  ]);
  return [
    `### ${block.type}`,
    prose(block.summary),
    prose(block.doc),
    table(['parameter', 'values', 'default', 'meaning'], params),
    fieldsOf(block)
      .map(([label, fields]) => `${label}: ${fields.map((field) => `\`${field}\``).join(', ')}.`)
      .join(' '),
  ];
}

export function referenceMarkdown(blocks: readonly BlockDescription[]): string {
  const groups = byCategory(blocks);
  const links = (members: readonly BlockDescription[]) => members.map(({ type }) => `[${type}](#${type})`).join(', ');
  return [
    '# Blocks',
    `Generated from the blocks' declarations; \`rxsdr blocks TYPE\` prints the same. A frame holds K carriers of T symbol
times, for U users and B antennas. In TypeScript a block's name is its type in camel case: \`user-gains\` is \`userGains\`.`,
    table(
      ['category', 'blocks'],
      groups.map(([heading, members]) => [heading, links(members)]),
    ),
    ...groups.flatMap(([heading, members]) => [`## ${heading} blocks`, ...members.flatMap(section)]),
  ]
    .filter(Boolean)
    .join('\n\n');
}
