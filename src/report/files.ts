// The names in a report's folder. This file stays light, since the folder is checked before the run.

/** Matches every name that `writeReport` may write. All lie in the folder itself. */
export const reportFilePattern =
  /^(report\.html|results\.csv|graph\.svg|plot-.+\.svg|(per-user|constellation|spectrum)-.+\.csv)$/;

/** A large file comes in pieces, so that it is never in memory whole. */
export type FileContent = string | Iterable<string>;

export class ReportFiles {
  readonly contents = new Map<string, FileContent>();

  /** Makes a name from these words that is safe and distinct on any file system, and returns it. */
  add(words: readonly string[], extension: string, content: FileContent): string {
    const safe = (word: string) =>
      word
        .toLowerCase()
        .replace(/[^a-z0-9]+/g, ' ')
        .slice(0, 40)
        .trim() || 'x';
    const stem = words.map(safe).join(' ').replaceAll(' ', '-');
    let name = `${stem}.${extension}`;
    for (let copy = 2; this.contents.has(name); copy++) name = `${stem}-${copy}.${extension}`;
    this.contents.set(name, content);
    return name;
  }
}
