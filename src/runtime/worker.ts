// A worker's whole life. The build bundles this file into a string, and into dist/worker.js.
import {
  ACTIVE,
  ALARM,
  ARGUMENTS,
  FAILED,
  functionsOf,
  HEAP_PAGES,
  JobBoard,
  KERNEL,
  MODULE,
  OPEN,
  SLEEPERS,
  SPINNERS,
  SPINS_BEFORE_SLEEP,
  THREADS,
  type WasmFunction,
  type WorkerStart,
} from './job.js';

/** A hash of this script, which the build fills in. */
declare const WORKER_VERSION: string;

function isNew(words: Int32Array, last: number): boolean {
  const job = Atomics.load(words, OPEN);
  return job !== 0 && job !== last;
}

/** A function of its own: with code after the loop, V8 compiles it again and again. */
function spinForJob(words: Int32Array, last: number): boolean {
  for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) if (isNew(words, last)) return true;
  return false;
}

/** Spins for a bounded time, since jobs come in bursts, and then sleeps. */
function awaitJob(words: Int32Array, last: number, thread: number): void {
  if (thread < words[SPINNERS] && spinForJob(words, last)) return;
  const alarm = Atomics.load(words, ALARM);
  Atomics.add(words, SLEEPERS, 1);
  if (!isNew(words, last)) Atomics.wait(words, ALARM, alarm);
  Atomics.sub(words, SLEEPERS, 1);
}

function serve({ memory, buffer, thread }: WorkerStart, ready: () => void): void {
  const board = new JobBoard(buffer);
  const { words } = board;
  const kernels: Record<number, WasmFunction[]> = {};
  let heapPages = 0;

  const runJob = (): void => {
    // Bulk memory instructions check against this thread's idea of the size, which lags growth.
    if (words[HEAP_PAGES] !== heapPages) heapPages = memory.grow(0);
    const args: number[] = [];
    for (let i = 0; i < words[ARGUMENTS]; i++) args.push(board.args[i]);
    board.work(thread, kernels[words[MODULE]][words[KERNEL]], args);
  };

  /** V8 knows the binary again, and shares the machine code between the threads. */
  const instantiate = (binary: Uint8Array<ArrayBuffer>): WasmFunction[] =>
    functionsOf(
      new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory, thread } }),
    ).map(([, kernel]) => kernel);

  ready();
  for (let last = 0; ; ) {
    awaitJob(words, last, thread);
    let module = 0;
    let binary: Uint8Array<ArrayBuffer> | undefined;
    Atomics.add(words, ACTIVE, 1);
    try {
      const job = Atomics.load(words, OPEN);
      if (job === 0) continue;
      module = words[MODULE];
      if (thread >= words[THREADS]) last = job;
      else if (!kernels[module]) binary = board.binary();
      else {
        last = job;
        runJob();
      }
    } catch {
      Atomics.store(words, FAILED, 1);
    } finally {
      if (Atomics.sub(words, ACTIVE, 1) === 1 && words[OPEN] === 0) Atomics.notify(words, ACTIVE);
    }
    // The caller does not wait for this, and the job is joined afterwards if it is still open.
    if (binary) kernels[module] = instantiate(binary);
  }
}

if (typeof process === 'object') {
  const { parentPort, workerData } = require('node:worker_threads');
  serve(workerData, () => parentPort.postMessage(WORKER_VERSION));
} else {
  self.onmessage = (event: MessageEvent<WorkerStart>) =>
    serve(event.data, () => self.postMessage(WORKER_VERSION));
}
