import type { ComponentChildren } from 'preact';
import type { Action, GraphView, Update } from '../protocol.js';
import { engine } from './engines/chosen.js';
import { count, perSecond, save, type Try } from './format.js';
import { Icon } from './icon.js';

function switchTheme(): void {
  const { style, dataset } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = dataset.theme = isDark ? 'light' : 'dark';
}

function Examples({ attempt }: { attempt: Try }) {
  const examples = [{ title: 'An empty flowgraph', text: '' }, ...engine.tab!.examples];
  const open = ({ currentTarget: menu }: { currentTarget: HTMLSelectElement }) => {
    const { text } = examples[Number(menu.value)];
    menu.value = '';
    attempt(() => engine.send('open', { text }));
  };
  return (
    <select class="examples" aria-label="Open" onChange={open}>
      <option value="" hidden>
        Open…
      </option>
      {examples.map(({ title }, i) => (
        <option key={i} value={i}>
          {title}
        </option>
      ))}
    </select>
  );
}

interface Props {
  readonly graph: GraphView;
  readonly update: Update;
  readonly connected: boolean;
  readonly attempt: Try;
  readonly onShare: () => void;
  /** The choice of view. */
  readonly children: ComponentChildren;
}

export function Header({
  graph,
  update: { status, frames, framesPerSecond },
  connected,
  attempt,
  onShare,
  children,
}: Props) {
  const shown = connected ? status : engine.tab ? 'busy' : 'offline';
  const button = (action: Action, label: string, title: string, primary = false) => (
    <button
      class={primary ? 'primary' : undefined}
      title={title}
      disabled={!connected || status === 'empty' || (status === 'ended' && action !== 'reset')}
      onClick={() => attempt(() => engine.send('act', { action }))}
    >
      <Icon name={action} />
      <span class={primary ? undefined : 'optional'}>{label}</span>
    </button>
  );
  const download = (event: Event) => {
    event.preventDefault();
    attempt(async () => save('flowgraph.yaml', await engine.send('download')));
  };
  return (
    <header>
      <div class="identity">
        <span class="brand">rxsdr</span>
        <h1>{graph.name}</h1>
      </div>
      <p class="pace">
        <span class={`status ${shown}`} role="status">
          {shown}
        </span>
        <span>
          frame <b data-figure="frames">{count(frames)}</b>
        </span>
        {status === 'running' && <span>{perSecond(framesPerSecond)}</span>}
      </p>
      {children}
      <nav aria-label="Run">
        {status === 'running'
          ? button('pause', 'Pause', 'Stop after this frame', true)
          : button('resume', 'Resume', 'Run on', true)}
        {button('step', 'Step', 'Send one frame')}
        {button('reset', 'Reset', 'Clear the counters and start again from the first frame')}
        {engine.tab && <Examples attempt={attempt} />}
        {engine.tab && (
          <button aria-label="Share" title="A link to this flowgraph" onClick={onShare}>
            <Icon name="share" />
          </button>
        )}
        <a
          class="button"
          href="#"
          aria-label="Download"
          title="The graph as it is now, as a YAML file"
          onClick={download}
        >
          <Icon name="download" />
        </a>
        <button aria-label="Switch between light and dark" title="Light or dark" onClick={switchTheme}>
          <Icon name="theme" />
        </button>
      </nav>
    </header>
  );
}
