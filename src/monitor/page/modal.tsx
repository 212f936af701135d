import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Prose } from './format.js';

/** Runs a task, and closes the dialog if it succeeds. Otherwise the dialog says why. */
export type Finish = (task?: () => Promise<unknown>) => Promise<void>;

interface Props {
  readonly label: string;
  readonly onClose: () => void;
  readonly children: (finish: Finish) => ComponentChildren;
}

export function Modal({ label, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const [error, setError] = useState<string>();
  useLayoutEffect(() => dialog.current!.showModal(), []);
  const finish: Finish = async (task) => {
    try {
      await task?.();
      dialog.current?.close();
    } catch (refusal) {
      setError((refusal as Error).message);
    }
  };
  return (
    <dialog ref={dialog} onClose={onClose} aria-label={label} onChange={() => setError(undefined)}>
      {children(finish)}
      {error && (
        <p class="message error" role="alert">
          <Prose text={error} />
        </p>
      )}
    </dialog>
  );
}
