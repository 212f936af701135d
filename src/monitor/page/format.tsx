import type { ComponentChildren, RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { colours } from '../../report/plots/palette.js';

/** The report's colours; the style sheet lifts them on a dark ground. */
export const colourOf = (index: number): string => {
  const n = index % colours.length;
  return `var(--series-${n}, ${colours[n]})`;
};

export const signed = (text: string | number): string => String(text).replace(/^-/, '−');
export const decibels = (value: number): string => `${signed(value.toFixed(1).replace('-0.0', '0.0'))} dB`;
export const count = (value: number): string => value.toLocaleString('en-US');

const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
export const perSecond = (rate: number): string =>
  `${rate < 1e4 ? count(Number(rate.toPrecision(3))) : compact.format(rate).replace('K', 'k')}/s`;

export function Rate({ value }: { value: number }): ComponentChildren {
  if (value === 0) return '0';
  if (value >= 0.01) return value.toPrecision(3);
  const [digits, exponent] = value.toExponential(1).split('e');
  return (
    <>
      {digits}×10<sup>{signed(exponent)}</sup>
    </>
  );
}

/** A message of the framework's, with its `names` set as code. */
export const Prose = ({ text }: { text: string }): ComponentChildren =>
  text.split('`').map((part, i) => (i % 2 ? <code key={i}>{part}</code> : part));

export interface Size {
  readonly width: number;
  readonly height: number;
}

export function useSize<E extends Element>(): [RefObject<E | null>, Size] {
  const ref = useRef<E>(null);
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) }),
    );
    observer.observe(ref.current!);
    return () => observer.disconnect();
  }, []);
  return [ref, size];
}

/** The page's type grows with a large screen, and the drawings follow it. */
export const remPixels = (): number => parseFloat(getComputedStyle(document.documentElement).fontSize);

/** The layout and the controls of more would hold up the page. */
export const mostDrawnBlocks = 80;

/** Runs a task, and shows why if it fails. */
export type Try = (task: () => Promise<unknown>) => void;

export function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function save(name: string, text: string, type = 'application/octet-stream'): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
