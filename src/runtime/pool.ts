// The workers, shared by all solvers. job.ts describes the protocol.
import { heap } from './heap.js';
import {
  ACTIVE,
  ALARM,
  ARGUMENTS,
  COUNT,
  FAILED,
  GRAIN,
  HEAP_PAGES,
  JobBoard,
  KERNEL,
  OPEN,
  type RangeKernel,
  SLEEPERS,
  SPINNERS,
  SPINS_BEFORE_SLEEP,
  THREADS,
} from './job.js';
import { loadThreading, type Threading, threadingNow, type WorkerHandle } from './platform.js';

const TICK_MILLISECONDS = 50;

/** A function of its own, as V8 takes a core from the solve for as long as it compiles a hot loop. */
function spinUntilIdle(words: Int32Array): boolean {
  for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) {
    if (Atomics.load(words, ACTIVE) === 0) return true;
  }
  return false;
}

export class Pool {
  /** How long a worker may hold one block before it counts as dead. */
  patienceSeconds = 30;
  /** By thread, from 1. */
  readonly workers = new Map<number, WorkerHandle>();
  private board = new JobBoard();
  private jobNumber = 0;
  private canSleep = true;

  constructor(private readonly threading: Threading) {}

  get cores(): number {
    return this.threading.cores;
  }

  /** Starts the workers that `threads` threads need, and returns how many threads there may be. */
  start(threads: number, workerUrl?: string | URL): number {
    for (let thread = 1; thread < threads; thread++) {
      if (!this.workers.has(thread) && !this.spawn(thread, workerUrl)) return thread;
    }
    return threads;
  }

  /** The same, but waits for workers that could not start while the calling thread is busy. */
  async grow(threads: number, workerUrl?: string | URL): Promise<number> {
    const size = this.start(threads, workerUrl);
    if (size < threads || this.threading.startsInBackground) return size;
    return Math.min(threads, 1 + (await this.started()));
  }

  /** Waits for the workers, and returns how many take jobs. */
  async started(): Promise<number> {
    // Idle workers do not keep Node alive, so this wait has to.
    const keepAlive = setInterval(() => {}, 1000);
    const ready = await Promise.all([...this.workers.values()].map((worker) => worker.ready));
    clearInterval(keepAlive);
    return ready.filter(Boolean).length;
  }

  /** Runs a kernel over all blocks. Returns their partial results, valid until the next job. */
  run(
    { threads, planes }: { threads: number; planes: number },
    { module, index, name, call }: RangeKernel<never>,
    count: number,
    grain: number,
    args: number[],
  ): Float64Array {
    const { board } = this;
    const { words } = board;

    board.offer(module);
    words[KERNEL] = index;
    words[COUNT] = count;
    words[GRAIN] = grain;
    words[THREADS] = threads;
    words[ARGUMENTS] = args.length;
    words[HEAP_PAGES] = heap().reserved / 65536;
    words[SPINNERS] = Math.min(threads, this.cores);
    for (let i = 0; i < args.length; i++) board.args[i] = args[i];
    board.deal(Math.ceil(count / grain), threads, planes);
    this.jobNumber = (this.jobNumber % 0x7fffffff) + 1;
    Atomics.store(words, OPEN, this.jobNumber);
    this.wake(threads);
    try {
      board.work(0, call, args);
    } finally {
      Atomics.store(words, OPEN, 0);
      this.awaitWorkers(name);
    }
    if (words[FAILED] !== 0) throw this.abandon(`a worker thread failed in the kernel ${name}`);
    return board.partials;
  }

  /** With more threads than cores, those that would have to share a core are left asleep. */
  private wake(threads: number): void {
    const { words } = this.board;
    const asleep = Atomics.load(words, SLEEPERS);
    const awake = this.workers.size - asleep;
    const wanted = threads > this.cores ? Math.max(1, this.cores - 1) - awake : asleep;
    if (asleep === 0 || wanted <= 0) return;
    Atomics.add(words, ALARM, 1);
    Atomics.notify(words, ALARM, wanted);
  }

  private spawn(thread: number, url: string | URL | undefined): boolean {
    const start = { memory: heap().memory, buffer: this.board.buffer, thread };
    try {
      const forget = (): void => {
        if (this.workers.get(thread) === worker) this.workers.delete(thread);
      };
      const worker = this.threading.spawn(start, forget, url);
      this.workers.set(thread, worker);
      return true;
    } catch {
      // A security policy forbids workers. The result's `method.threads` shows it.
      return false;
    }
  }

  private awaitWorkers(kernelName: string): void {
    const { words } = this.board;
    if (words[SPINNERS] > 1 && spinUntilIdle(words)) return;
    // Each pause counts for one tick at most, so a suspended process does not look like a death.
    for (let waited = 0; waited < 1000 * this.patienceSeconds; ) {
      const active = Atomics.load(words, ACTIVE);
      if (active === 0) return;
      const before = performance.now();
      this.pause(active);
      waited += Math.min(TICK_MILLISECONDS, performance.now() - before);
    }
    throw this.abandon(`a worker thread died in the kernel ${kernelName}`);
  }

  private pause(active: number): void {
    if (!this.canSleep) return;
    try {
      Atomics.wait(this.board.words, ACTIVE, active, TICK_MILLISECONDS);
    } catch {
      // A page's main thread may not sleep.
      this.canSleep = false;
    }
  }

  /** Stops all workers. The next solver starts new ones. */
  private abandon(cause: string): Error {
    for (const worker of this.workers.values()) worker.terminate();
    this.workers.clear();
    this.board = new JobBoard();
    return new Error(`${cause}; create the solver again, or use threads: 1`);
  }
}

let instance: Pool | undefined;

export async function sharedPool(): Promise<Pool> {
  if (instance) return instance;
  const threading = await loadThreading();
  instance ??= new Pool(threading);
  return instance;
}

/** Undefined where that takes a promise, which is then started for the next call. */
export function sharedPoolNow(): Pool | undefined {
  const threading = instance ? undefined : threadingNow();
  if (threading) instance = new Pool(threading);
  if (!instance) sharedPool().catch(() => {});
  return instance;
}
