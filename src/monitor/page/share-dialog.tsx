import { useState } from 'preact/hooks';
import { engine } from './engines/chosen.js';
import { save } from './format.js';
import { Modal } from './modal.js';

export function ShareDialog({ link, onClose }: { link: string; onClose: () => void }) {
  const [copied, setCopied] = useState(false);
  const copy = () =>
    navigator.clipboard?.writeText(link).then(
      () => setCopied(true),
      () => {},
    );
  return (
    <Modal label="Share" onClose={onClose}>
      {(finish) => (
        <>
          <h2>A link to this flowgraph</h2>
          <input
            type="url"
            aria-label="Link"
            readOnly
            value={link}
            onFocus={({ currentTarget }) => currentTarget.select()}
          />
          <p class="hint">
            It holds the YAML alone: no code, and no file that you dropped.
            {location.protocol === 'file:' &&
              ' For others to open it, put this page on a web server and share from there.'}
          </p>
          <footer>
            <button class="feeder plain" onClick={() => save('THIRD-PARTY.txt', engine.tab!.licences)}>
              Licences
            </button>
            <button onClick={() => finish()}>Close</button>
            <button class="primary" onClick={copy}>
              {copied ? 'Copied' : 'Copy'}
            </button>
          </footer>
        </>
      )}
    </Modal>
  );
}
