// The numeric factorisation: runs the tasks wave by wave, and finds the memory that they need.
import type { Arena, HeapArray, Precision } from '../runtime/arena.js';
import { HeapRecord } from '../runtime/arguments.js';
import type { Context } from '../runtime/context.js';
import { FRONT_WORDS, PACKED_BYTES, PASS_STRIPS } from '../runtime/generated/constants.js';
import type { GenericModules } from '../runtime/generated/kernels.js';
import { kernels } from '../runtime/kernels.js';
import { oneThread, type Team } from '../runtime/team.js';
import { type HeapCsr, rowGrain } from '../sparse/csr.js';
import type { Steps } from '../steps.js';
import { byThread, filled, type Ints, intArrays } from './arrays.js';
import type { FrontTree } from './front-tree.js';
import type { ScaledMatrix } from './scaling.js';
import type { Schedule, Task } from './schedule.js';

/**
 * What a task gets over its predicted bytes, for delayed pivots. Pages that it leaves alone cost no
 * time.
 */
const SPARE = { storeBytes: 0.06, outputBytes: 0.15, openBytes: 0.5, stackBytes: 0.5 };
const SIZES = ['storeBytes', 'outputBytes', 'openBytes', 'stackBytes'] as const;
/** Between two pauses, a thread does about this many flops. */
const FLOPS_A_STEP = 4e8;
/** A block of a shared front has about this many entries to move, or flops to do. */
const BLOCK_ENTRIES = 16_384;
const BLOCK_FLOPS = 200_000;

/**
 * A pivot below these shares of its diagonal has lost most of the digits of f32, and refinement
 * would then be slow, or miss a weakly held part of x. An indefinite matrix has small pivots by
 * chance too.
 */
const LEAST_SINGLE_PIVOT = { definite: 2 ** -12, indefinite: 2 ** -16 };

export interface Pivoting {
  readonly precision: Precision;
  /** The least pivot, over the largest entry in its column. */
  readonly threshold: number;
  /** Whether to stop if delayed pivots take the work far past its prediction. */
  readonly mayGiveUp: boolean;
}

/** The factors, and the totals of `Tally` in kernels/factor/numeric/storage.ts. */
export interface Eliminated {
  readonly fronts: Ints;
  pivots: number;
  negativePivots: number;
  nonzeros: number;
  flops: number;
  largestFront: number;
  largestInverse: number;
}

/** A task that one thread takes, with the bytes that it gets. */
interface MeasuredTask {
  readonly task: Task;
  readonly record: HeapRecord<'Task'>;
  readonly sizes: typeof SPARE;
}

function withSpare(bytes: number, share: number): number {
  return 64 * Math.ceil(((1 + share) * bytes + 512) / 64);
}

class Elimination {
  readonly result: Eliminated;
  private readonly kernels: GenericModules<Precision>['numeric'];
  private readonly arena: Arena;
  private readonly team: Team;
  private readonly symmetric: boolean;
  private readonly e: HeapRecord<'Elimination'>;
  private readonly workspaces: HeapRecord<'Workspace'>[];
  private readonly rooms: HeapArray<'u8'>[] = [];
  /** By wave: the Schur complements that it is the last to need. */
  private readonly outputs: Arena[] = [];
  private lacksDigits = false;

  constructor(
    { arena, team }: Context,
    private readonly scratch: Arena,
    scaled: ScaledMatrix,
    private readonly tree: FrontTree,
    private readonly pivoting: Pivoting,
  ) {
    const { precision, threshold } = pivoting;
    const { csr } = scaled;
    this.arena = arena;
    this.team = team;
    this.kernels = kernels('numeric', precision);
    this.symmetric = scaled.pivots === 'symmetric';
    const fronts = arena.uninitialized('i32', FRONT_WORDS * tree.count);
    const totals = { pivots: 0, negativePivots: 0, nonzeros: 0, flops: 0 };
    this.result = { fronts, ...totals, largestFront: 0, largestInverse: 0 };
    this.workspaces = byThread(team, () => {
      const packed = scratch.uninitialized(precision, Math.max(PACKED_BYTES / 4, csr.rows));
      const slots = intArrays(scratch, csr.rows, 'slots', 'offsets');
      return new HeapRecord(scratch, 'Workspace', { ...slots, packed });
    });
    const { symmetric, workspaces } = this;
    this.e = new HeapRecord(scratch, 'Elimination', {
      tree,
      fronts,
      scaled: scaled.record,
      symmetric,
      threshold,
      rowAt: scratch.uninitialized('i32', csr.rows),
      workspaces,
    });
    this.placeEntries(csr);
  }

  private placeEntries(csr: HeapCsr): void {
    const { e, scratch, kernels, symmetric } = this;
    const { rows } = csr;
    const grain = rowGrain(csr);
    const entries = (count: number) => ({
      starts: filled(scratch, rows + 1, 0),
      others: scratch.uninitialized('i32', count),
      values: scratch.uninitialized(this.pivoting.precision, count),
    });
    if (!symmetric) {
      e.set({ byRow: entries(csr.nonzeros), middles: scratch.uninitialized('i32', rows) });
    }
    oneThread.run(kernels.placeRows, rows, BLOCK_ENTRIES, { e });
    if (symmetric) return;
    oneThread.run(kernels.sumLengths, rows, BLOCK_ENTRIES, { e });
    e.set({ byColumn: entries(this.team.run(kernels.copyRows, rows, grain, { e })) });
    oneThread.run(kernels.transposeLower, rows, grain, { e, fills: false });
    oneThread.run(kernels.transposeLower, rows, grain, { e, fills: true });
  }

  /** Returns false if it gives up. */
  *run({ waves }: Schedule): Steps<boolean> {
    const triangles = this.symmetric ? 1 : 2;
    const tasks = waves.reduce((count, wave) => count + wave.length, 0);
    const taskFlops = (triangles * this.tree.totals.flops) / tasks;
    const step = this.team.threads * Math.max(4, Math.round(FLOPS_A_STEP / (taskFlops + 1)));
    for (const [wave, all] of waves.entries()) {
      const jobs = all.filter((task) => !task.isShared).map((task) => this.measure(task));
      // The longest go first, which evens out the threads' ends.
      jobs.sort((a, b) => b.sizes.storeBytes - a.sizes.storeBytes);
      while (jobs.length > 0) {
        jobs.push(...this.runJobs(jobs.splice(0, step)));
        if (this.givesUp()) return false;
        yield;
      }
      for (const task of all) {
        if (task.isShared) yield* this.runShared(task);
        if (this.givesUp()) return false;
      }
      this.outputs[wave]?.dispose();
    }
    return true;
  }

  private givesUp(): boolean {
    const { largestFront, flops } = this.tree.totals;
    const mostFlops = (this.symmetric ? 6 : 12) * flops + 1e7;
    const isFarPast =
      this.result.largestFront > 3 * largestFront + 200 || this.result.flops > mostFlops;
    return this.lacksDigits || (this.pivoting.mayGiveUp && isFarPast);
  }

  private measure(task: Task): MeasuredTask {
    const record = new HeapRecord(this.scratch, 'Task', { ...task, tally: {} });
    this.kernels.measureTask({ e: this.e, task: record });
    const sizes = { ...SPARE };
    for (const name of SIZES) sizes[name] = withSpare(record.get(name), SPARE[name]);
    return { task, record, sizes };
  }

  /** Returns the jobs that ran out of memory, each with twice as much as it has needed so far. */
  private runJobs(jobs: readonly MeasuredTask[]): MeasuredTask[] {
    const runs = jobs.map((job) => {
      const { sizes } = job;
      const store = this.arena.uninitialized('u8', sizes.storeBytes);
      const output = this.outputOf(job.task).uninitialized('u8', sizes.outputBytes);
      const tally = new HeapRecord(this.scratch, 'Tally', {});
      job.record.set({ ...sizes, store, output, tally });
      return { job, store, output, tally, room: sizes.openBytes + sizes.stackBytes };
    });
    const room = Math.max(...runs.map((run) => run.room));
    const threads = jobs.length > 1 ? this.team.threads : 1;
    for (let thread = 0; thread < threads; thread++) this.makeRoom(thread, room);
    const tasks = dealt(jobs, threads).map(({ record }) => record);
    this.team.run(this.kernels.factorTasks, jobs.length, 1, { e: this.e, tasks });
    const failed: MeasuredTask[] = [];
    for (const { job, store, output, tally } of runs) {
      const lacking = SIZES.filter((name) => job.record.get(name) > job.sizes[name]);
      if (lacking.length === 0) {
        this.add(job.task, tally);
        continue;
      }
      this.result.largestFront = Math.max(this.result.largestFront, tally.get('largestFront'));
      this.arena.free(store);
      this.outputOf(job.task).free(output);
      for (const name of lacking) job.sizes[name] = withSpare(job.record.get(name), 1);
      failed.push(job);
    }
    return failed;
  }

  /** The steps of `runTask` in kernels/factor/numeric/tasks.ts, each on all threads. */
  private *runShared(task: Task): Steps<void> {
    const { kernels, team, symmetric, e } = this;
    const [w, f] = [this.workspaces[0], task.first];
    const strip = this.pivoting.precision === 'f64' ? 4 : 8;
    const starts = this.tree.borderStarts.view();
    const border = starts[f + 1] - starts[f];
    const candidates = kernels.countCandidates({ e, f });
    const size = candidates + border;
    this.result.largestFront = Math.max(this.result.largestFront, size);
    if (this.givesUp()) return;
    this.makeRoom(0, kernels.openBytes({ candidates, border, symmetric }));
    kernels.openFront({ e, w, f, candidates });
    const columns = symmetric ? candidates : size;
    team.run(kernels.assembleColumns, columns, Math.max(32, Math.ceil(BLOCK_ENTRIES / size)), {
      e,
      w,
    });
    kernels.addEntries({ e, w });
    for (
      let strips = kernels.factorPanel({ e, w });
      strips > 0;
      strips = kernels.factorPanel({ e, w })
    ) {
      team.run(kernels.updateColumns, strips, Math.ceil(BLOCK_FLOPS / (64 * strip * size)), {
        e,
        w,
      });
      yield;
    }

    const pivots = w.get('pivots');
    const rest = size - pivots;
    const store = this.arena.uninitialized(
      'u8',
      kernels.storedBytes({ candidates, pivots, rest, symmetric }),
    );
    const block = this.outputOf(task).uninitialized('u8', kernels.blockBytes({ rest, symmetric }));
    const tally = new HeapRecord(this.scratch, 'Tally', {});
    kernels.closeFront({ e, w, store, block, tally });
    this.add(task, tally);
    const strips = Math.ceil(rest / strip);
    const grain = Math.ceil(BLOCK_ENTRIES / (strip * pivots + strip));
    team.run(kernels.storeFactors, Math.ceil(pivots / strip) + strips, grain, { e, w });
    const passes = Math.ceil(FLOPS_A_STEP / (2 * PASS_STRIPS * strip * rest * pivots + 1));
    const step = PASS_STRIPS * team.threads * passes;
    for (let done = 0; done < strips; done += step) {
      team.run(kernels.formComplement, Math.min(step, strips - done), PASS_STRIPS / 2, {
        e,
        w,
        done,
      });
      yield;
    }
  }

  private outputOf({ lastUse }: Task): Arena {
    this.outputs[lastUse] ??= this.scratch.child();
    return this.outputs[lastUse];
  }

  private makeRoom(thread: number, bytes: number): void {
    const room: HeapArray<'u8'> | undefined = this.rooms[thread];
    if (room && room.length >= bytes) return;
    if (room) this.scratch.free(room);
    this.rooms[thread] = this.scratch.uninitialized('u8', bytes);
    this.workspaces[thread].set({ room: this.rooms[thread] });
  }

  private add({ end }: Task, tally: HeapRecord<'Tally'>): void {
    const { result } = this;
    // The last task may hold a null space, whose tiny pivots do no harm.
    if (this.pivoting.precision === 'f32' && end < this.tree.count) {
      const kind =
        tally.get('negativePivots') % tally.get('pivots') === 0 ? 'definite' : 'indefinite';
      this.lacksDigits ||= tally.get('largestInverse') * LEAST_SINGLE_PIVOT[kind] > 1;
    }
    for (const name of ['pivots', 'negativePivots', 'nonzeros'] as const)
      result[name] += tally.get(name);
    // Whole numbers, so that the sum does not depend on its order.
    result.flops += Math.round(tally.get('flops'));
    for (const name of ['largestFront', 'largestInverse'] as const) {
      result[name] = Math.max(result[name], tally.get(name));
    }
  }
}

/** A team gives each thread a run of blocks, so this deals the items out to those runs in turn. */
function dealt<Item>(items: readonly Item[], threads: number): Item[] {
  return Array.from({ length: threads }, (_, thread) =>
    items.filter((_item, k) => k % threads === thread),
  ).flat();
}

/**
 * Factors into the context's arena. Returns undefined if it gives up, if f32 shows too coarse, or
 * if some unknown finds no pivot.
 */
export function eliminate(
  context: Context,
  scaled: ScaledMatrix,
  tree: FrontTree,
  schedule: Schedule,
  pivoting: Pivoting,
): Steps<Eliminated | undefined> {
  return context.arena.scopedSteps(function* (scratch) {
    const elimination = new Elimination(context, scratch, scaled, tree, pivoting);
    const finished = yield* elimination.run(schedule);
    return finished && elimination.result.pivots === scaled.csr.rows
      ? elimination.result
      : undefined;
  });
}
