// The worker of an exported page.
import * as rxjs from 'rxjs';
import * as operators from 'rxjs/operators';
import * as needingNode from '../blocks/node.generated.js';
import * as readers from './api-node.js';
import * as rxsdr from './index.js';
import { startEngine } from './monitor/tab/engine.js';

startEngine({ rxsdr, 'rxsdr/node': { ...readers, ...needingNode }, rxjs, 'rxjs/operators': operators });
