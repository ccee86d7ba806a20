// Calls into a worker, so that solving never holds up the page. One call runs at a time.

type Message<Progress, Result> = { progress: Progress } | { result: Result } | { error: string };

/** What a worker does. It may report progress before it answers. */
export type Task = (request: never, report: (progress: unknown) => void) => Promise<unknown>;
type ProgressOf<T extends Task> = Parameters<T>[1] extends (progress: infer Progress) => void
  ? Progress
  : never;
type ResultOf<T extends Task> = Awaited<ReturnType<T>>;

export class Remote<T extends Task> {
  private worker: Worker | undefined;
  private abandon: (() => void) | undefined;

  constructor(private readonly spawn: () => Worker) {}

  /** Resolves to what the worker's task returns, or to undefined if the call is stopped. */
  call(
    request: Parameters<T>[0],
    onProgress?: (progress: ProgressOf<T>) => void,
  ): Promise<ResultOf<T> | undefined> {
    this.stop();
    this.worker ??= this.spawn();
    const { worker } = this;
    return new Promise((resolve, reject) => {
      this.abandon = () => resolve(undefined);
      worker.onerror = (event) => reject(new Error(event.message ?? 'the worker did not load'));
      worker.onmessage = ({ data }: MessageEvent<Message<ProgressOf<T>, ResultOf<T>>>) => {
        if ('progress' in data) return onProgress?.(data.progress);
        this.abandon = undefined;
        return 'error' in data ? reject(new Error(data.error)) : resolve(data.result);
      };
      worker.postMessage(request);
    });
  }

  /** Ending the worker stops even a synchronous solve. */
  stop(): void {
    if (!this.abandon || !this.worker) return;
    this.worker.onmessage = null;
    this.worker.terminate();
    this.abandon();
    this.worker = this.abandon = undefined;
  }
}

/** The worker's end. */
export function answerCalls<Request, Progress>(
  task: (request: Request, report: (progress: Progress) => void) => Promise<unknown>,
): void {
  self.onmessage = async ({ data }: MessageEvent<Request>) => {
    try {
      const result = await task(data, (progress) => self.postMessage({ progress }));
      self.postMessage({ result });
    } catch (error) {
      self.postMessage({ error: (error as Error).message });
    }
  };
}
