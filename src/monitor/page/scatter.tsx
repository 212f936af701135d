import { useLayoutEffect, useRef } from 'preact/hooks';
import { scatterScale, type Scatter } from '../protocol.js';
import { bytesOf, signed, useSize } from './format.js';

/** The cloud as opacity alone. Writing pixels is many times cheaper than drawing thousands of shapes. */
function cloudOf(pairs: DataView, pixels: number): ImageData {
  const image = new ImageData(pixels, pixels);
  const { data } = image;
  // Few points are drawn large and solid, and many small and faint, so that a cloud shows its density.
  const crowding = Math.min(1, pairs.byteLength / 4 / 1500);
  const dot = Math.round(Math.max(pixels / 210, devicePixelRatio) * (3.6 - 1.7 * crowding));
  const opacity = 0.9 - 0.42 * crowding;
  const reach = (pixels - dot) / 2;
  for (let at = 0; at < pairs.byteLength; at += 4) {
    const left = Math.round(reach * (1 + pairs.getInt16(at, true) / scatterScale));
    const top = Math.round(reach * (1 - pairs.getInt16(at + 2, true) / scatterScale));
    for (let y = top; y < top + dot; y++) {
      for (let x = left, i = 4 * (y * pixels + x) + 3; x < left + dot; x++, i += 4)
        data[i] += opacity * (255 - data[i]);
    }
  }
  return image;
}

function draw(canvas: HTMLCanvasElement, side: number, { points, limit, ideal }: Scatter): void {
  const pixels = Math.round(side * devicePixelRatio);
  if (pixels < 16) return;
  if (canvas.width !== pixels || canvas.height !== pixels) canvas.width = canvas.height = pixels;
  const context = canvas.getContext('2d')!;
  const { color, caretColor: ink } = getComputedStyle(canvas);
  context.putImageData(cloudOf(new DataView(bytesOf(points).buffer), pixels), 0, 0);
  Object.assign(context, { globalCompositeOperation: 'source-in', globalAlpha: 1, fillStyle: color });
  context.fillRect(0, 0, pixels, pixels);
  context.globalCompositeOperation = 'source-over';

  const half = pixels / 2;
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
