import { yieldToEventLoop } from '../runtime/platform.js';
import type { Steps } from '../steps.js';

/** How long an asynchronous call keeps the event loop, give or take a step. */
const TURN_MILLISECONDS = 8;

/** Runs the steps, and lets the event loop run between them. `check` may end that by throwing. */
export async function completeInTurns<Value>(
  steps: Steps<Value>,
  check: () => void,
): Promise<Value> {
  for (let turnStart = performance.now(); ; ) {
    let step: IteratorResult<void, Value>;
    try {
      check();
      step = steps.next();
    } catch (error) {
      steps.return(undefined as Value);
      throw error;
    }
    if (step.done) return step.value;
    if (performance.now() - turnStart < TURN_MILLISECONDS) continue;
    await yieldToEventLoop();
    turnStart = performance.now();
  }
}
