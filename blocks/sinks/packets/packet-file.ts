// Node.js's modules are asked for at run time, so that the sink also counts packets in a browser.
import { InputError } from '../../../src/api.js';
import type { Packet } from '../../shared/packet-fields.js';
import { encoderFor, type Encoder, type PacketFormat } from './formats.js';

interface Outlet {
  write(bytes: Uint8Array): void;
  close(): void;
}

function openOutlet(path: string): Outlet {
  if (!globalThis.process?.getBuiltinModule) throw new InputError('only Node.js can write packets; leave out `path`');
  if (path === '-') return { write: (bytes) => process.stdout.write(bytes), close() {} };
  const fs = process.getBuiltinModule('fs');
  try {
    fs.mkdirSync(process.getBuiltinModule('path').dirname(path), { recursive: true });
    // Opening a named pipe would stop the whole process until it has a reader.
    if (fs.statSync(path, { throwIfNoEntry: false })?.isFIFO()) throw new Error('it is a named pipe; use `path: -`');
    const file = fs.openSync(path, 'w');
    return { write: (bytes) => fs.writeFileSync(file, bytes), close: () => fs.closeSync(file) };
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${(error as Error).message}`);
  }
}

/** Writes each frame's packets at once, so the file is whole however the run ends. */
export class PacketFile {
  private readonly encoder: Encoder;
  private outlet?: Outlet;

  constructor(
    private readonly path: string,
    format: PacketFormat,
  ) {
    this.encoder = encoderFor(format);
  }

  /** The first call replaces the file, so a run that fails before its first frame has replaced nothing. */
  write(packets: readonly Packet[]): void {
    this.put(packets.flatMap((packet) => this.encoder.encode(packet)));
  }

  end(): void {
    this.put(this.encoder.end());
  }

  close(): void {
    if (!this.outlet) return;
    try {
      this.end();
    } finally {
      this.outlet.close();
      this.outlet = undefined;
    }
  }

  private put(pieces: Uint8Array[]): void {
    this.outlet ??= openOutlet(this.path);
    if (pieces.length > 0) this.outlet.write(Buffer.concat(pieces));
  }
}
