// A flowgraph's text in the fragment of the page's address, which no server sees.
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { limits } from '../../base/limits.js';
import { bytesOf } from './format.js';

const prefix = '#graph=';
/** It bounds the time that a link can take to unpack. */
const longest = 2 ** 16;

export function linkTo(text: string): string {
  const packed = btoa(strFromU8(deflateSync(strToU8(text), { level: 9 }), true));
  if (packed.length > longest) throw new Error('This flowgraph is too long for a link; download it instead.');
  return location.href.split('#')[0] + prefix + packed.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Nothing if the address has no flowgraph. A damaged link gives a text that says so. */
export function linkedText(): string | undefined {
  if (!location.hash.startsWith(prefix)) return undefined;
  try {
    const packed = location.hash
      .slice(prefix.length, longest + prefix.length)
      .replaceAll('-', '+')
      .replaceAll('_', '/');
    // One byte over the limit is enough for the engine to refuse it.
    return strFromU8(inflateSync(bytesOf(packed), { out: new Uint8Array(limits.flowgraphBytes + 1) }));
  } catch {
    return 'name: This link is damaged or cut short\n';
  }
}
