import { callFrame } from './arguments.js';
import { heap } from './heap.js';
import { MOST_BLOCKS, type RangeKernel } from './job.js';
import { whyNoWorkers, whyUnshared } from './platform.js';
import { type Pool, sharedPool, sharedPoolNow } from './pool.js';
import { profile } from './profile.js';

/** Memory bandwidth runs out before more threads than this help. */
const MOST_DEFAULT_THREADS = 8;

/**
 * The threads of one solver. Work is cut into blocks of `grain` items (or a power of two times
 * that), which depend on the count alone, and partial results are combined in block order. So
 * every result has the same bits on any number of threads.
 */
export class Team {
  constructor(
    readonly threads = 1,
    private readonly pool?: Pool,
    /** Why it has fewer threads than were asked for. */
    readonly shortfall?: string,
    readonly planes = 1,
  ) {}

  /** The same threads, for arrays of several planes of which each thread keeps to one part. */
  across(planes: number): Team {
    return new Team(this.threads, this.pool, this.shortfall, planes);
  }

  /** Calls a kernel on every block of `count` items, in any order, and sums what it returns. */
  run<Args>(kernel: RangeKernel<Args>, count: number, grain: number, args: NoInfer<Args>): number {
    return this.reduce(kernel, count, grain, kernel.encode(args), add);
  }

  /** Like `run`, but returns the largest result, or 0. */
  max<Args>(kernel: RangeKernel<Args>, count: number, grain: number, args: NoInfer<Args>): number {
    return this.reduce(kernel, count, grain, kernel.encode(args), Math.max);
  }

  private reduce(
    kernel: RangeKernel<never>,
    count: number,
    leastGrain: number,
    args: number[],
    combine: (total: number, partial: number) => number,
  ): number {
    const started = profile.active ? performance.now() : 0;
    let grain = leastGrain;
    while (count > grain * MOST_BLOCKS) grain *= 2;
    const blocks = Math.ceil(count / grain);
    let total = 0;
    if (this.pool && blocks > 1) {
      const partials = this.pool.run(this, kernel, count, grain, args);
      for (let block = 0; block < blocks; block++) total = combine(total, partials[block]);
    } else {
      // Block by block on one thread too: V8 swaps in optimised code only between calls.
      for (let begin = 0; begin < count; begin += grain) {
        total = combine(total, kernel.call(begin, Math.min(count, begin + grain), ...args) ?? 0);
      }
    }
    callFrame.close();
    if (profile.active) profile.record(kernel.name, performance.now() - started);
    return total;
  }
}

/** For a kernel whose blocks must run in order. */
export const oneThread = /* @__PURE__ */ new Team();

function add(total: number, partial: number): number {
  return total + partial;
}

/** A team of `threads`, or of the machine's cores. It is smaller where workers cannot run. */
export async function assembleTeam(threads?: number, workerUrl?: string | URL): Promise<Team> {
  if (threads === 1) return new Team();
  if (!heap().shared) return new Team(1, undefined, whyUnshared());
  const pool = await sharedPool();
  const wanted = threads ?? defaultThreads(pool);
  return teamOf(pool, await pool.grow(wanted, workerUrl), wanted, workerUrl);
}

/** The same without waiting. The calling thread does all the work until workers join in. */
export function assembleTeamNow(threads?: number, workerUrl?: string | URL): Team {
  if (threads === 1) return new Team();
  if (!heap().shared) return new Team(1, undefined, whyUnshared());
  const pool = sharedPoolNow();
  if (!pool)
    return new Team(
      1,
      undefined,
      'before Node 20.16, the first synchronous call runs on one thread',
    );
  const wanted = threads ?? defaultThreads(pool);
  return teamOf(pool, pool.start(wanted, workerUrl), wanted, workerUrl);
}

function defaultThreads({ cores }: Pool): number {
  return Math.min(cores, MOST_DEFAULT_THREADS);
}

function teamOf(pool: Pool, size: number, wanted: number, workerUrl?: string | URL): Team {
  const shortfall = size < wanted ? whyNoWorkers(workerUrl) : undefined;
  return new Team(size, size > 1 ? pool : undefined, shortfall);
}
