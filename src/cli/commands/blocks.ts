import { Option, type Command } from 'commander';
import { collect } from '../flowgraph-flags.js';

interface Flags {
  readonly plugin?: readonly string[];
  readonly flowgraph?: string;
  readonly json?: boolean;
  readonly markdown?: boolean;
  readonly schema?: boolean;
}

async function registryOf({ plugin = [], flowgraph }: Flags) {
  const { allBlocks } = await import('../../catalogue-node.js');
  const { loadFlowgraph } = await import('../../graph/node/load.js');
  const { loadPlugins } = await import('../../graph/node/plugins.js');
  const { registryFor } = await import('../../graph/node/prepare.js');
  const registry = flowgraph === undefined ? allBlocks : await registryFor(await loadFlowgraph(flowgraph));
  return loadPlugins(registry, plugin, process.cwd());
}

export function blocksCommand(program: Command): void {
  program
    .command('blocks')
    .description("list the blocks, or show one block's page")
    .argument('[type]', 'a block type, such as awgn')
    .option('--plugin <path or package>', "add a plugin's blocks; repeatable", collect)
    .option('--flowgraph <file>', "add the blocks of a flowgraph's plugins")
    .option('--json', 'print a JSON list')
    .addOption(new Option('--markdown', 'print the reference as Markdown').conflicts(['json', 'schema']))
    .addOption(new Option('--schema', 'print the JSON Schema of flowgraph files').conflicts('json'))
    .action(async (type: string | undefined, flags: Flags) => {
      const { describeBlock } = await import('../../manual/describe.js');
      const { referenceMarkdown } = await import('../../manual/markdown.js');
      const { flowgraphSchema } = await import('../../manual/schema.js');
      const { blockText, catalogueText } = await import('../../manual/text.js');
      const registry = await registryOf(flags);
      const blocks = (type === undefined ? registry.definitions : [registry.get(type)]).map(describeBlock);
      if (flags.markdown) console.log(referenceMarkdown(blocks));
      else if (flags.schema) console.log(JSON.stringify(flowgraphSchema(blocks), null, 2));
      else if (flags.json) console.log(JSON.stringify(blocks, null, 2));
      else console.log(type === undefined ? catalogueText(blocks) : blockText(blocks[0]));
    });
}
