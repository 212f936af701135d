import { useLayoutEffect, useRef } from 'preact/hooks';
import { scatterScale, type Scatter } from '../protocol.js';
import { signed, useSize } from './format.js';

function pairsOf(base64: string): DataView {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new DataView(bytes.buffer);
}

function draw(canvas: HTMLCanvasElement, side: number, { points, limit, ideal }: Scatter): void {
  const pixels = Math.round(side * devicePixelRatio);
  if (canvas.width !== pixels) canvas.width = canvas.height = pixels;
  const context = canvas.getContext('2d')!;
  const { color, caretColor: ink } = getComputedStyle(canvas);
  const half = pixels / 2;
  context.clearRect(0, 0, pixels, pixels);

  const pairs = pairsOf(points);
  // Few points are drawn large and solid, and many small and faint, so that a cloud shows its density.
  const crowding = Math.min(1, pairs.byteLength / 4 / 1500);
  const dot = Math.max(pixels / 190, devicePixelRatio) * (3.4 - 1.5 * crowding);
  context.fillStyle = color;
  context.globalAlpha = 0.9 - 0.35 * crowding;
  for (let at = 0; at < pairs.byteLength; at += 4) {
    const x = half * (1 + pairs.getInt16(at, true) / scatterScale);
    const y = half * (1 - pairs.getInt16(at + 2, true) / scatterScale);
    context.fillRect(x - dot / 2, y - dot / 2, dot, dot);
  }

  const arm = pixels / (ideal.length > 16 ? 130 : 55);
  context.beginPath();
  for (const [re, im] of ideal) {
    const [x, y] = [half * (1 + re / limit), half * (1 - im / limit)];
    context.moveTo(x - arm, y);
    context.lineTo(x + arm, y);
    context.moveTo(x, y - arm);
    context.lineTo(x, y + arm);
  }
  Object.assign(context, {
    strokeStyle: ink,
    globalAlpha: ideal.length > 16 ? 0.6 : 0.9,
    lineWidth: 1.2 * devicePixelRatio,
  });
  context.stroke();
}

export function ScatterPlot({ scatter, label }: { scatter: Scatter; label: string }) {
  const [ref, { width, height }] = useSize<HTMLDivElement>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const side = Math.min(width, height);
  useLayoutEffect(() => draw(canvas.current!, side, scatter), [side, scatter]);
  return (
    <div class="scatter" ref={ref}>
      <div class="plane" style={{ width: `${side}px`, height: `${side}px` }}>
        <canvas ref={canvas} role="img" aria-label={label} />
        <small>±{signed(scatter.limit)}</small>
      </div>
    </div>
  );
}
