export type { Packet } from '../shared/packet-fields.js';
