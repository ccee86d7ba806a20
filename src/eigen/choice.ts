// Chooses between Lanczos over a factorisation and LOBPCG over multigrid, by counted costs.
import { InputError, MemoryError } from '../errors.js';
import { type FactorPlan, predict } from '../factor/factorisation.js';
import { inCallersOrder } from '../iterations/callers-order.js';
import type { Iteration } from '../iterations/iteration.js';
import { algebraicMultigrid } from '../iterations/multigrid/algebraic/index.js';
import { heap } from '../runtime/heap.js';
import { uploadCsr } from '../sparse/csr.js';
import { terms } from '../terms.js';
import { type LanczosTask, lanczos } from './lanczos.js';
import { blockSizeFor, lobpcg } from './lobpcg.js';
import type { Found, Pencil } from './pencil.js';
import { NUDGE } from './shift-invert.js';

/** What ran, and why. */
export interface EigenMethod {
  name: 'lanczos' | 'lobpcg';
  /** `direct`, or LOBPCG's preconditioner. */
  iteration: string;
  threads: number;
  reason: string;
  notes: string[];
}

type Eigensolution = Found & { readonly method: EigenMethod };

/** LOBPCG's usual steps (20 on a cube, 40 on a surface, 60 on a slender solid), and the most that it gets when nothing else would fit. */
const LOBPCG_STEPS = 45;
const MOST_LOBPCG_STEPS = 2000;
/** A step of LOBPCG takes as long as this many flops of a factorisation, for each vector of its block. */
const FLOPS_PER_ENTRY = 60;
const FLOPS_PER_UNKNOWN = 1000;
/** Lanczos takes about 30 + 5 · count substitutions, each as long as this many flops per entry of the factor. */
const FLOPS_PER_FACTOR_ENTRY = 8;
const HEAP_SHARE = 0.7;
/** Steps with no preconditioner, which find about how negative the spectrum goes. The shift is this share lower. */
const ROUGH_STEPS = 40;
const SHIFT_MARGIN = 0.05;
const MOST_SHIFTS = 3;

/** LOBPCG's preconditioner is for A - shift · M, which must be definite or it leads away from the lowest modes. */
function byLobpcg(
  pencil: Pencil,
  task: LanczosTask,
  iteration: Iteration,
  patience: number,
): Found {
  const below = (value: number) => value - SHIFT_MARGIN * Math.abs(value);
  let shift = -NUDGE * pencil.typicalValue;
  if (pencil.seemsIndefinite()) {
    const rough = lobpcg(pencil, () => {}, 1, { maxIterations: ROUGH_STEPS, patience: Infinity });
    pencil.giveBack(rough.vectors);
    shift = Math.min(shift, below(rough.values[0] ?? 0));
  }
  for (let tries = 1, steps = 0; ; tries++) {
    const limits = { ...task, maxIterations: task.maxIterations - steps };
    const found = withShift(pencil, limits, iteration, patience, shift);
    steps += found.steps;
    const isOver = found.isDone || tries === MOST_SHIFTS || steps >= task.maxIterations;
    if (isOver || !(found.values[0] < shift)) return { ...found, steps };
    pencil.giveBack(found.vectors);
    shift = below(2 * found.values[0] - shift);
  }
}

function withShift(
  pencil: Pencil,
  task: LanczosTask,
  iteration: Iteration,
  patience: number,
  shift: number,
): Found {
  const { arena, team } = pencil.context;
  return arena.scoped((own) => {
    const setup = { arena: own, team, precision: 'f32', accelerator: 'cg' } as const;
    const correct = inCallersOrder(iteration.setUp(pencil.shifted(shift), setup));
    const values = new Float64Array(pencil.size);
    return lobpcg(
      pencil,
      (r) => {
        // The iteration may allocate, and so leave a view of the heap stale.
        correct(r.view(), values);
        r.view().set(values);
      },
      task.count,
      { ...task, patience },
    );
  });
}

/** The time of Lanczos in steps of LOBPCG, which is Infinity if the factors would not fit. */
function forecast(pencil: Pencil, count: number): { steps: number; plan?: FactorPlan } {
  const shifted = pencil.shifted(-NUDGE * pencil.typicalValue);
  const step =
    blockSizeFor(count) * (FLOPS_PER_ENTRY * shifted.data.length + FLOPS_PER_UNKNOWN * pencil.size);
  try {
    return pencil.context.arena.scoped((arena) => {
      const { plan, prediction } = predict(
        pencil.context,
        uploadCsr(arena, shifted),
        { symmetric: true },
        4 * LOBPCG_STEPS * step,
      );
      if (prediction.bytes > HEAP_SHARE * heap().available) return { steps: Infinity };
      const steps =
        (prediction.flops + (30 + 5 * count) * FLOPS_PER_FACTOR_ENTRY * prediction.nonzeros) / step;
      return { steps, plan: steps <= LOBPCG_STEPS ? plan : undefined };
    });
  } catch (error) {
    if (error instanceof MemoryError) return { steps: Infinity };
    throw error;
  }
}

export function chooseAndFind(
  pencil: Pencil,
  task: LanczosTask,
  iteration: Iteration | undefined,
): Eigensolution {
  const { threads, shortfall } = pencil.context.team;
  const notes = shortfall ? [shortfall] : [];
  const byLanczos = (reason: string, plan?: FactorPlan): Eigensolution => ({
    ...lanczos(pencil, task, plan),
    method: { name: 'lanczos', iteration: 'direct', threads, reason, notes },
  });
  const outcome = (pairs: Found, name: string, reason: string): Eigensolution => ({
    ...pairs,
    method: { name: 'lobpcg', iteration: name, threads, reason, notes },
  });
  if (task.count === 0) {
    const method = {
      name: 'lanczos',
      iteration: 'direct',
      threads,
      reason: 'no pair is wanted',
      notes,
    } as const;
    return { values: [], vectors: [], steps: 0, isDone: true, method };
  }
  if (iteration?.name === 'direct') return byLanczos('as asked');
  if (iteration?.name === 'geometric' || iteration?.name === 'black-box') {
    throw new InputError(
      `eigenpairs assembles a grid as a matrix, so ${iteration.name} multigrid cannot run; ${terms.nameNoIteration}`,
    );
  }
  if (task.near !== undefined) {
    if (iteration)
      throw new InputError('near needs a factorisation; leave out iteration, or name direct()');
    return byLanczos('eigenvalues near a shift need a factorisation');
  }
  if (iteration)
    return outcome(
      byLobpcg(pencil, task, iteration, MOST_LOBPCG_STEPS),
      iteration.name,
      'as asked',
    );

  const { steps, plan } = forecast(pencil, task.count);
  if (plan) return byLanczos('a factorisation is cheap', plan);
  try {
    const pairs = byLobpcg(
      pencil,
      task,
      algebraicMultigrid(),
      Math.min(MOST_LOBPCG_STEPS, LOBPCG_STEPS + steps),
    );
    if (pairs.isDone || steps === Infinity || pairs.steps >= task.maxIterations) {
      return outcome(pairs, 'algebraic', 'a factorisation would be large');
    }
    pencil.giveBack(pairs.vectors);
    notes.push(`lobpcg was too slow after ${pairs.steps} steps`);
  } catch (error) {
    if (!(error instanceof InputError) || steps === Infinity) throw error;
    notes.push(`algebraic could not be used: ${error.message}`);
  }
  return byLanczos('multigrid did not suit the matrix');
}
