import { render } from 'preact';
import { App } from './app.js';
import './styles/base.css';
import './styles/controls.css';
import './styles/dialog.css';
import './styles/editor.css';
import './styles/graph.css';
import './styles/layout.css';
import './styles/plots.css';
import './styles/sweep.css';

render(<App />, document.getElementById('app')!);
