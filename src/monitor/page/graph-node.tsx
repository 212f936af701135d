import type { Activity, BlockView } from '../protocol.js';
import { perSecond, type Size } from './format.js';
import type { Point } from './graph-layout.js';

export const placed = ({ x, y }: Point) => ({ left: `${x}px`, top: `${y}px` });

interface Props {
  readonly block: BlockView;
  readonly activity?: Activity;
  readonly centre: Point;
  readonly box: Size;
  readonly colour?: string;
  readonly classes: Readonly<Record<string, boolean>>;
  readonly onPress: () => void;
  readonly onRemove: () => void;
}

export function Node({ block, activity, centre, box, colour, classes, onPress, onRemove }: Props) {
  const { name, type, summary, idle } = block;
  const { framesPerSecond = 0, timeShare = 0, warnings = [] } = activity ?? {};
  const state = idle ? 'not fed' : block.params.enabled === false ? 'off' : undefined;
  const all = { ...classes, node: true, impairment: block.impairment, off: state !== undefined };
  return (
    <button
      class={Object.entries(all)
        .flatMap(([key, holds]) => (holds ? key : []))
        .join(' ')}
      style={{ ...placed(centre), width: `${box.width}px`, height: `${box.height}px`, '--colour': colour }}
      data-block={name}
      aria-label={`Block ${name}${warnings.length > 0 ? ', with warnings' : ''}`}
      aria-pressed={classes.selected}
      title={[`${name} (${type}): ${summary}`, ...warnings.map(({ message }) => `Warning: ${message}`)].join('\n')}
      onClick={onPress}
      onKeyDown={({ key }) => (key === 'Delete' || key === 'Backspace') && onRemove()}
    >
      <span class="line">
        <b>{name}</b>
        {warnings.length > 0 ? <i class="badge">!</i> : type !== name && <small>{type}</small>}
      </span>
      <span class="line load">
        <span>{state ?? perSecond(framesPerSecond)}</span>
        <span class="share">
          <span style={{ width: `${100 * timeShare}%` }} />
        </span>
        <span>{Math.round(100 * timeShare)}%</span>
      </span>
    </button>
  );
}
