import { useEffect, useState } from 'preact/hooks';
import type { Point } from './graph-layout.js';

export interface Wiring {
  /** The block whose output is looking for an input. */
  readonly from?: string;
  /** On the screen. */
  readonly pointer?: Point;
  start(from: string): void;
  finish(to: string): void;
}

/** A wire begins at a block's dot, and ends where it is dropped, or at the next block that is clicked or entered. */
export function useWiring(connect: (from: string, to: string) => void): Wiring {
  const [from, setFrom] = useState<string>();
  const [pointer, setPointer] = useState<Point>();
  const cancel = () => (setFrom(undefined), setPointer(undefined));
  const finish = (to: string) => {
    if (to !== from) connect(from!, to);
    cancel();
  };
  useEffect(() => {
    if (from === undefined) return;
    const listening = new AbortController();
    addEventListener('keydown', ({ key }) => key === 'Escape' && cancel(), listening);
    addEventListener('pointermove', ({ clientX: x, clientY: y }) => setPointer({ x, y }), listening);
    return () => listening.abort();
  }, [from]);
  return { from, pointer, start: setFrom, finish };
}
