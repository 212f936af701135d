import type { Cargo } from '../../tab/messages.js';
import { linkedText } from '../link.js';
import type { Engine } from './engine.js';
import { serverEngine } from './server.js';
import { TabEngine } from './tab.js';

/** An exported page sets it before this script runs. */
const { rxsdrCargo: cargo } = globalThis as { rxsdrCargo?: Cargo };

export const engine: Engine = cargo ? new TabEngine(cargo, linkedText() ?? cargo.examples[0].text) : serverEngine;
