import * as needingNode from '../blocks/node.generated.js';
import { portableBlocks } from './catalogue.js';

export const allBlocks = portableBlocks.with(Object.values(needingNode));
