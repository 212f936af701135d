// The file `.lock` holds its owner's host and process. The owner keeps rewriting it, which is all that another machine can see of it.
import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../../base/errors.js';

const refreshMs = 2000;
/** Well over a network file system's caching, and over the time for which a long frame holds up the timer. */
const staleSeconds = 120;

const heldHere = new Set<string>();
const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code;

function contentsOf(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** By the file server's clock, from which this machine's may differ. */
function secondsSinceWritten(file: string): number {
  const probe = `${file}.${randomUUID()}`;
  writeFileSync(probe, 'now');
  try {
    return (statSync(probe).mtimeMs - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0)) / 1000;
  } finally {
    rmSync(probe, { force: true });
  }
}

function refuseIfHeld(folder: string, file: string): void {
  const [host, id] = (contentsOf(file) ?? '').trim().split(' ');
  const pid = Number(id);
  if (host === hostname() && pid > 0) {
    if (pid === process.pid ? !heldHere.has(file) : !isRunning(pid)) return;
    throw new InputError(`another run (process ${pid}) is writing to ${folder}; if it is not, remove ${file}`);
  }
  const wait = Math.ceil(staleSeconds - secondsSinceWritten(file));
  if (wait <= 0) return;
  const holder = pid > 0 ? ` (process ${pid} on ${host})` : '';
  throw new InputError(
    `another run${holder} is writing to ${folder}; if it has died, try again in ${wait} s or remove ${file}`,
  );
}

/** Keeps a second run, on this machine or another, out of a folder. */
export class FolderLock {
  private readonly file: string;
  private readonly mark = `${hostname()} ${process.pid} ${randomUUID()}\n`;
  private readonly refreshing: NodeJS.Timeout;

  constructor(private readonly folder: string) {
    this.file = resolve(join(folder, '.lock'));
    if (!this.create()) {
      refuseIfHeld(folder, this.file);
      rmSync(this.file, { force: true });
      if (!this.create()) throw new InputError(`another run has just begun writing to ${folder}`);
    }
    heldHere.add(this.file);
    this.refreshing = setInterval(() => this.whileOurs(() => this.write('r+')), refreshMs).unref();
  }

  /** Call before each write. A run that was suspended for long may have lost the folder, and must not overwrite its successor. */
  confirm(): void {
    if (contentsOf(this.file) === this.mark || this.create()) return;
    throw new Error(`another run has taken over ${this.folder}, so these results are not saved there`);
  }

  readonly release = (): void => {
    clearInterval(this.refreshing);
    this.whileOurs(() => {
      heldHere.delete(this.file);
      rmSync(this.file, { force: true });
    });
  };

  private write(flag: string): void {
    writeFileSync(this.file, this.mark, { flag });
  }

  private create(): boolean {
    try {
      this.write('wx');
      return true;
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      throw error;
    }
  }

  private whileOurs(task: () => void): void {
    try {
      if (contentsOf(this.file) === this.mark) task();
    } catch {
      // A lock that is left behind goes stale, and one that is lost shows at `confirm`.
    }
  }
}
