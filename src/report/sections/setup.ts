// What was run, and how to run it again.
import { stringify } from 'yaml';
import type { FullFlowgraph } from '../../graph/structure.js';
import { splitKey } from '../../graph/flowgraph.js';
import { isLink } from '../../graph/links.js';
import { edgesOf } from '../../graph/topology.js';
import type { ReportFiles } from '../files.js';
import { graphFigure } from '../graph-figure.js';
import { aside, codeBlock, figure, folded, section, type Content } from '../page.js';
import { valueText, type RunView } from '../run-view.js';
import { fileLink } from './parts.js';

/** Laying out more takes long, and nobody could read it. */
const maxDrawnBlocks = 200;

function detailsOf({ blocks, sweep }: FullFlowgraph, name: string): string[] {
  const { type, ...params } = blocks[name];
  const texts = new Map(
    Object.entries(params).map(([param, value]) => [param, isLink(value) ? `as ${value.follows}` : valueText(value)]),
  );
  for (const [key, stated] of Object.entries(sweep)) {
    const [block, param] = splitKey(key);
    const values = (Array.isArray(stated) ? stated : [stated]).map(valueText);
    if (block === name) texts.set(param, values.length > 3 ? `${values[0]} … ${values.at(-1)}` : values.join(', '));
  }
  return [...(type === name ? [] : [type]), ...[...texts].map(([param, text]) => `${param}: ${text}`)];
}

export function setup({ flowgraph, points }: RunView, files: ReportFiles, command?: string): Content {
  const nodes = Object.keys(flowgraph.blocks).map((name) => ({ name, details: detailsOf(flowgraph, name) }));
  const edges = edgesOf(flowgraph).map(({ from, to }) => [from, to] as const);
  const svg = nodes.length <= maxDrawnBlocks && graphFigure(nodes, edges);
  return [
    section(
      'Flowgraph',
      svg && figure(svg, fileLink(files.add(['graph'], 'svg', svg))),
      folded('As it ran, with every override and injection', codeBlock(stringify(flowgraph))),
    ),
    command !== undefined &&
      section(
        'Reproduce',
        codeBlock(command),
        points.some(({ stoppedBy }) => stoppedBy === 'seconds') &&
          aside('Some points ended by the clock, so another run will give them another number of frames.'),
      ),
  ];
}
