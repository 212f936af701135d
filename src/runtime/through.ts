// Stages as RxJS operators.
import { Observable, type OperatorFunction } from 'rxjs';
import type { AnyFrame } from '../frames/frame.js';
import type { OperatorStage } from './operator-stage.js';

/** Passes frames through the stage that `stageFor` names, and lets it flush when they end. */
export function through(
  stageFor: (frame?: AnyFrame) => OperatorStage,
  mark: (frame: AnyFrame) => AnyFrame = (frame) => frame,
): OperatorFunction<AnyFrame, AnyFrame> {
  return (input) =>
    new Observable((subscriber) => {
      const emit = (frame: AnyFrame) => subscriber.next(mark(frame));
      return input.subscribe({
        next(frame) {
          try {
            stageFor(frame).push(frame, emit);
          } catch (error) {
            subscriber.error(error);
          }
        },
        error: (error) => subscriber.error(error),
        complete() {
          try {
            stageFor().flush(emit);
            subscriber.complete();
          } catch (error) {
            subscriber.error(error);
          }
        },
      });
    });
}
