// The merges of a running graph, and which sources must wait for them.
import { Observable } from 'rxjs';
import { blame } from '../contract/rules.js';
import type { AnyFrame } from '../frames/frame.js';
import { Lanes } from '../runtime/lanes.js';
import type { MergeStage } from '../runtime/merge-stage.js';

const backlogLimit = 4096;

export interface Feed<Source> {
  readonly frames: Observable<AnyFrame>;
  /** The sources that its frames come from. */
  readonly sources: readonly Source[];
}

export class Merges<Source> {
  private readonly open = new Map<Lanes, readonly Feed<Source>[]>();

  join(stage: MergeStage, feeds: readonly Feed<Source>[]): Observable<AnyFrame> {
    return new Observable((subscriber) => {
      const lanes = new Lanes(feeds.length);
      const drain = () => {
        try {
          while (!subscriber.closed && lanes.isReady) subscriber.next(stage.combine(lanes.take()));
          if (lanes.queues.some((queue) => queue.length > backlogLimit)) {
            const reason = `one branch is ${backlogLimit} frames ahead; they must deliver at the same rate`;
            throw blame(stage.block, new Error(reason));
          }
          if (lanes.isOver) subscriber.complete();
        } catch (error) {
          subscriber.error(error);
        }
      };
      this.open.set(lanes, feeds);
      feeds.forEach(({ frames }, lane) => {
        const next = (frame: AnyFrame) => (lanes.queues[lane].push(frame), drain());
        const complete = () => (lanes.end(lane), drain());
        subscriber.add(frames.subscribe({ next, complete, error: (error) => subscriber.error(error) }));
      });
      return () => void this.open.delete(lanes);
    });
  }

  /** Whether cuts of this source wait at a merge, and no merge waits for it. */
  isAhead(source: Source): boolean {
    let isAhead = false;
    for (const [{ queues }, feeds] of this.open) {
      for (const [lane, [first]] of queues.entries()) {
        if (!feeds[lane].sources.includes(source)) continue;
        if (first?.streamStart === undefined) return false;
        isAhead = true;
      }
    }
    return isAhead;
  }
}
