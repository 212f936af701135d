// Reads the chain that leads to a block, and says whether it is the link that the theory describes.
import type { Modulation } from '../frames/constellation.js';
import { fold } from '../base/errors.js';
import { fromDb } from '../frames/frame.js';
import { perStream } from '../contract/params.js';
import { splitKey, type BlockEntry, type Flowgraph } from '../graph/flowgraph.js';
import { isLink } from '../graph/links.js';
import { edgesOf } from '../graph/topology.js';
import { spreadGainsDb } from '../theory/gains.js';

/** One point's swept values, by `block.param`. */
export type Swept = Readonly<Record<string, unknown>>;

/** A block's parameters at one point. One that follows a default is left as its link, since only blocks know those. */
export function entryAt(flowgraph: Flowgraph, swept: Swept, name: string): BlockEntry {
  const stated = (key: string) => swept[key] ?? flowgraph.blocks[splitKey(key)[0]]?.[splitKey(key)[1]];
  const written = Object.entries(flowgraph.blocks[name]).map(([param, value]) => [
    param,
    isLink(value) ? (stated(String(value.follows)) ?? value) : value,
  ]);
  const own = Object.keys(swept).filter((key) => splitKey(key)[0] === name);
  return Object.fromEntries([...written, ...own.map((key) => [splitKey(key)[1], swept[key]])]);
}

/** From the source to `last`, without the blocks that are switched off. It starts at a merge, if there is one. */
export function chainTo(flowgraph: Flowgraph, swept: Swept, last: string): BlockEntry[] {
  if (!Object.hasOwn(flowgraph.blocks, last)) return [];
  const edges = edgesOf(flowgraph);
  const names = [last];
  for (;;) {
    const feeders = edges.filter(({ to }) => to === names[0]);
    if (feeders.length !== 1 || names.includes(feeders[0].from)) break;
    names.unshift(feeders[0].from);
  }
  return names.map((name) => entryAt(flowgraph, swept, name)).filter(({ enabled }) => enabled !== false);
}

export interface LinkModel {
  users: number;
  modulation: Modulation;
  signalPower: number;
  noisePower: number;
  /** What the receiver is told. */
  told: { signalPower: number; noisePower: number };
  gainsDb?: number[];
  /** Missing where there is no channel. */
  antennas?: number;
}

/** The parameters whose effect is modelled. A block with any other is outside the theory. */
const modelled: Readonly<Record<string, readonly string[]>> = {
  symbols: ['users', 'modulation', 'length', 'carriers', 'power'],
  'user-gains': ['gainsDb', 'spreadDb'],
  rayleigh: ['antennas', 'correlation'],
  awgn: ['snrDb', 'noisePower', 'reference'],
  mismatch: ['signalPowerDb', 'noisePowerDb'],
};

const isModelled = ({ type, enabled: _enabled, ...params }: BlockEntry) =>
  Object.hasOwn(modelled, type) &&
  Object.entries(params).every(([name, value]) => modelled[type].includes(name) && !isLink(value));

/** Adds one block to the model; false if the theory does not cover it there. */
function extend(link: LinkModel, block: BlockEntry): boolean {
  const number = (name: string, otherwise = 0) => Number(block[name] ?? otherwise);
  switch (block.type) {
    case 'user-gains': {
      const listed = perStream((block.gainsDb ?? 0) as number | number[], link.users, 'gainsDb');
      const earlier = link.gainsDb;
      link.gainsDb = spreadGainsDb(number('spreadDb'), link.users).map((db, u) => db + listed[u] + (earlier?.[u] ?? 0));
      return link.antennas === undefined;
    }
    case 'rayleigh': {
      const isFirst = link.antennas === undefined;
      link.antennas = number('antennas');
      return isFirst && link.noisePower === 0 && number('correlation') === 0;
    }
    case 'awgn': {
      const load = block.reference === 'antenna' && link.antennas ? link.users / link.antennas : 1;
      const added = number('noisePower', (link.told.signalPower * load) / fromDb(number('snrDb')));
      link.noisePower += added;
      link.told.noisePower += added;
      return true;
    }
    case 'mismatch':
      link.told.signalPower *= fromDb(number('signalPowerDb'));
      link.told.noisePower *= fromDb(number('noisePowerDb'));
      return true;
    default:
      return false;
  }
}

/** The link that these blocks make, if they are symbols, fixed gains, i.i.d. Rayleigh fading, noise and wrong beliefs. */
export function linkModelOf(chain: readonly BlockEntry[]): LinkModel | undefined {
  const [source, ...blocks] = chain;
  if (source?.type !== 'symbols' || !chain.every(isModelled)) return undefined;
  const signalPower = Number(source.power ?? 1);
  const link: LinkModel = {
    users: Number(source.users ?? 1),
    modulation: fold(String(source.modulation ?? 'qpsk')) as Modulation,
    signalPower,
    noisePower: 0,
    told: { signalPower, noisePower: 0 },
  };
  if (!blocks.every((block) => extend(link, block))) return undefined;
  if (link.gainsDb?.every((db) => db === 0)) delete link.gainsDb;
  return link;
}
