// The catalogue and a block's page, for a terminal.
import { byCategory, defaultOf, fieldsOf, valuesOf, type BlockDescription } from './describe.js';

export function catalogueText(blocks: readonly BlockDescription[]): string {
  const width = Math.max(...blocks.map(({ type }) => type.length));
  const line = ({ type, summary, plugin }: BlockDescription) =>
    `  ${type.padEnd(width)}  ${summary}${plugin ? ` (${plugin})` : ''}`;
  const groups = byCategory(blocks).map(([heading, members]) => [heading, ...members.map(line)].join('\n'));
  return [...groups, "`rxsdr blocks TYPE` shows a block's equation and parameters."].join('\n\n');
}

export function blockText(block: BlockDescription): string {
  const params = Object.entries(block.params).map(([name, declared]) => {
    const fallback = `${declared.default === undefined ? '' : 'default '}${defaultOf(declared)}`;
    return `  ${name}: ${valuesOf(declared)}; ${fallback}\n      ${declared.description}`;
  });
  return [
    `${block.type} (${block.category}${block.plugin ? `, from plugin ${block.plugin}` : ''}): ${block.summary}`,
    block.doc,
    params.length ? ['Parameters', ...params].join('\n') : 'It has no parameters.',
    fieldsOf(block)
      .map(([label, fields]) => `${label}: ${fields.join(', ')}`)
      .join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
