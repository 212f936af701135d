import { createHash } from 'node:crypto';
import { appendFile, open, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Writable } from 'node:stream';
import type { SampleFormat } from '../iq/sample-format.js';
import type { Outlet } from '../iq/sample-writer.js';
import type { TuningLog } from '../iq/tuning.js';
import { partOf, pathOf, stemOf } from './names.js';
import { blockBytes, paddingAfter, tarHeader } from './tar.js';

interface Facts {
  readonly format: SampleFormat;
  readonly description?: string;
  readonly log: TuningLog;
}

/** It holds no time of day, so one seed gives the same pair of files every time. */
function metadataText(facts: Facts, channels: number, sha512?: string): string {
  const global = {
    'core:datatype': facts.format,
    'core:version': '1.2.0',
    'core:num_channels': channels,
    'core:sample_rate': facts.log.sampleRateHz,
    'core:description': facts.description,
    'core:recorder': 'rxsdr',
    'core:sha512': sha512,
  };
  const captures = facts.log.centers.map(({ sampleStart, centerHz }) => ({
    'core:sample_start': sampleStart,
    'core:frequency': centerHz,
  }));
  return `${JSON.stringify({ global, captures, annotations: [] }, undefined, 2)}\n`;
}

/** Completes an archive whose first entry, the data, was begun before its size was known. */
async function finishArchive(path: string, entry: string, bytes: number, text: string): Promise<void> {
  const meta = Buffer.from(text);
  const end = Buffer.alloc(paddingAfter(meta.length) + 2 * blockBytes);
  const metaHeader = tarHeader(pathOf(entry, 'meta'), meta.length);
  await appendFile(path, Buffer.concat([Buffer.alloc(paddingAfter(bytes)), metaHeader, meta, end]));
  const handle = await open(path, 'r+');
  await handle.write(tarHeader(entry, bytes)).finally(() => handle.close());
}

/** Writes a pair of files, or an archive if the path ends in `.sigmf`. */
export function sigmfOutlet(path: string, facts: Facts, create: (file: string) => Promise<Writable>): Outlet {
  const archive = partOf(path) === 'archive';
  const stem = basename(stemOf(path)).replace(/^\.*$/, 'recording');
  const entry = `${stem}/${stem}.sigmf-data`;
  const hash = createHash('sha512');
  let [bytes, channels] = [0, 1];
  const name = archive ? path : pathOf(path, 'data');
  return {
    name,
    async open(count) {
      channels = count;
      const stream = await create(name);
      if (archive) stream.write(tarHeader(entry, 0));
      // Written first without the checksum, so that even a killed process leaves a pair that opens.
      else await writeFile(pathOf(path, 'meta'), metadataText(facts, channels));
      return stream;
    },
    observe(piece) {
      hash.update(piece);
      bytes += piece.length;
    },
    finish() {
      const text = metadataText(facts, channels, hash.digest('hex'));
      return archive ? finishArchive(path, entry, bytes, text) : writeFile(pathOf(path, 'meta'), text);
    },
  };
}
