import * as portable from '../blocks/portable.generated.js';
import { Registry } from './graph/registry.js';

/** The built-in blocks that run in a browser too. */
export const portableBlocks = Registry.empty.with(Object.values(portable));
