/**
 * Long work, as a generator that yields between pieces of some milliseconds. A synchronous caller
 * runs it through, and an asynchronous one lets the event loop run, or aborts, in between.
 */
export type Steps<Value> = Generator<void, Value>;

/** Runs the steps to their end. */
export function complete<Value>(steps: Steps<Value>): Value {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
