import type { Answers, Command, Watch } from '../../protocol.js';
import type { Cargo, Files, FromEngine, Setup, ToEngine } from '../../tab/messages.js';
import { bytesOf } from '../format.js';
import type { Engine, Listener } from './engine.js';

/** The worker speaks every two seconds at least, unless a block holds it up. */
const silenceMs = 8000;

export class TabEngine implements Engine {
  readonly place = 'tab';
  readonly tab: Engine['tab'];

  private readonly script: Blob;
  private files: Files;
  private worker!: Worker;
  private watching?: { readonly watch: Watch; readonly listener: Listener };
  private readonly waiting = new Map<number, (reply: { answer?: unknown; error?: string }) => void>();
  private lastId = 0;
  private silence?: number;
  private texts = { shown: '', working: '' };

  constructor(
    private readonly cargo: Cargo,
    text: string,
  ) {
    this.script = new Blob([cargo.engine], { type: 'text/javascript' });
    this.files = cargo.files.map(([path, content]) => [path, new Blob([bytesOf(content)])]);
    this.tab = {
      examples: cargo.examples,
      licences: cargo.licences,
      hold: (dropped) => {
        const files = dropped.map((file) => [file.name, file] as const);
        this.files = [...this.files, ...files];
        this.post({ files });
      },
      restart: () => {
        this.worker.terminate();
        for (const id of this.waiting.keys()) this.hear({ id, error: 'The flowgraph was stopped.' });
        this.start(this.texts.working);
      },
    };
    this.start(text);
  }

  send<C extends Command>(command: C, request: object = {}): Promise<Answers[C]> {
    const id = ++this.lastId;
    this.post({ id, command, request });
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({ answer, error }) => (error ? reject(new Error(error)) : resolve(answer as Answers[C])));
    });
  }

  watch(watch: Watch, listener: Listener): () => void {
    this.watching = { watch, listener };
    this.post({ watch });
    return () => {};
  }

  private start(text: string): void {
    const { plugins, backend } = this.cargo;
    this.worker = new Worker(URL.createObjectURL(this.script));
    this.worker.onmessage = ({ data }: MessageEvent<FromEngine>) => this.hear(data);
    this.worker.onerror = ({ message }) => {
      clearTimeout(this.silence);
      this.watching?.listener.onTrouble(message || 'This browser could not start the worker.');
    };
    this.post({
      role: 'engine',
      plugins,
      backend,
      script: this.script,
      files: this.files,
      cores: navigator.hardwareConcurrency || 1,
    });
    this.post({ id: 0, command: 'open', request: { text } });
    if (this.watching) this.post({ watch: this.watching.watch });
    this.expectNews();
  }

  private post(message: ToEngine | Setup): void {
    this.worker.postMessage(message);
  }

  private expectNews(): void {
    clearTimeout(this.silence);
    const complain = () => this.watching?.listener.onTrouble('One frame of this flowgraph takes very long.');
    this.silence = window.setTimeout(complain, silenceMs);
  }

  private hear(message: FromEngine): void {
    this.expectNews();
    if ('id' in message) {
      this.waiting.get(message.id)?.(message);
      return void this.waiting.delete(message.id);
    }
    const { graph, awaitsFrame, status } = message.update;
    if (graph) this.texts.shown = graph.text;
    if (!awaitsFrame && status !== 'empty') this.texts.working = this.texts.shown;
    this.watching?.listener.onUpdate(message.update);
  }
}
