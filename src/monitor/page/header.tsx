import type { Action, GraphView, Update } from '../protocol.js';
import { request, urlOf } from './client.js';
import { count, perSecond } from './format.js';

const icons = {
  pause: 'M5 3v10M11 3v10',
  resume: 'M4.5 3v10l8.5-5z',
  step: 'M3.5 3.5v9l6.5-4.5zM13 3v10',
  reset: 'M2.5 2.5v3.5h3.5M2.8 6a5.5 5.5 0 1 1-.1 3.5',
  download: 'M8 2v8M4.5 7l3.5 3.5L11.5 7M3 13.5h10',
  theme: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M10 3v10M12 4v8',
};

const Icon = ({ name }: { name: keyof typeof icons }) => (
  <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
    <path d={icons[name]} />
  </svg>
);

function switchTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = isDark ? 'light' : 'dark';
}

interface Props {
  readonly graph: GraphView;
  readonly update: Update;
  readonly connected: boolean;
  readonly onError: (message: string) => void;
}

export function Header({ graph, update: { status, frames, framesPerSecond }, connected, onError }: Props) {
  const shown = connected ? status : 'offline';
  const button = (action: Action, label: string, title: string, primary = false) => (
    <button
      class={primary ? 'primary' : undefined}
      title={title}
      disabled={!connected || (status === 'ended' && action !== 'reset')}
      onClick={() => request('POST', `api/${action}`).catch((error: Error) => onError(error.message))}
    >
      <Icon name={action} />
      {label}
    </button>
  );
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
      <nav aria-label="Run">
        {status === 'running'
          ? button('pause', 'Pause', 'Stop after this frame', true)
          : button('resume', 'Resume', 'Run on', true)}
        {button('step', 'Step', 'Send one frame')}
        {button('reset', 'Reset', 'Clear the counters and start again from the first frame')}
        <a class="button" href={urlOf('api/flowgraph')} download title="The graph as it is now, as a YAML file">
          <Icon name="download" />
          <span class="optional">Download</span>
        </a>
        <button aria-label="Switch between light and dark" title="Light or dark" onClick={switchTheme}>
          <Icon name="theme" />
        </button>
      </nav>
    </header>
  );
}
