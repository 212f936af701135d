// What an exported page holds, and what it and its worker say to each other.
import type { Backend } from '../../math/kernels-for.js';
import type { Command, Update, Watch } from '../protocol.js';

export interface Example {
  readonly title: string;
  readonly text: string;
}

export interface Cargo {
  /** The worker's script, with the plugins' modules. */
  readonly engine: string;
  /** Each plugin's entry among those modules, by its name in the flowgraph; −1 if it only passes on others' blocks. */
  readonly plugins: readonly (readonly [name: string, module: number])[];
  /** Data files, in base64. */
  readonly files: readonly (readonly [path: string, content: string])[];
  /** The page opens with the first. */
  readonly examples: readonly Example[];
  readonly backend?: Backend;
  /** Of the packages in the page's scripts. */
  readonly licences: string;
}

export type Files = readonly (readonly [path: string, content: Blob])[];

export interface Setup extends Pick<Cargo, 'plugins' | 'backend'> {
  /** The engine starts further workers from the same script, for the jobs of a sweep. */
  readonly role: 'engine' | 'jobs';
  readonly files: Files;
  readonly cores: number;
  /** From `file://`, a worker may not use the page's address of it. */
  readonly script: Blob;
}

export type ToEngine =
  | { readonly watch: Watch }
  | { readonly files: Files }
  | { readonly id: number; readonly command: Command; readonly request: object };

export type FromEngine =
  { readonly update: Update } | { readonly id: number; readonly answer?: unknown; readonly error?: string };
