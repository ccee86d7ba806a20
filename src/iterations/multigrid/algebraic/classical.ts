// Classical coarsening: a PMIS splitting with extended+i interpolation.

import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { kernels } from '../../../runtime/kernels.js';
import { type HeapCsr, rowGrain } from '../../../sparse/csr.js';
import { countColumns, numberRoots } from '../../../sparse/products.js';
import { buildRows, createAccumulators, type Fill } from '../../../sparse/row-builder.js';
import {
  type CoarseLabels,
  type Coarsening,
  type CoarseningRequest,
  longestOrdinaryRow,
  STRENGTH,
} from './coarsening.js';

/** Random priorities end in about log n rounds. Points still undecided after these are fine. */
const MOST_ROUNDS = 50;
/** A row of P keeps its largest weights, down to this share of the largest. */
const MOST_WEIGHTS = 4;
const LEAST_WEIGHT = 0.1;

/** Decides the undecided labels, and numbers the coarse points. */
function split(context: Context, S: HeapCsr, first: HeapArray<'i32'>): CoarseLabels {
  const { rankPoints, challengePoints, decidePoints } = kernels('classical');
  const { team } = context;
  const { rows } = S;
  return context.arena.scoped((arena) => {
    const priorities = arena.uninitialized('i32', rows);
    arena.scoped((scratch) => countColumns({ arena: scratch, team }, S, priorities));
    let labels = first;
    let next = arena.uninitialized('i32', rows);
    team.run(rankPoints, rows, 32768, { priorities, labels });
    const beaten = arena.zeros('u8', rows);
    const grain = rowGrain(S);
    for (let round = 1, undecided = rows; undecided > 0 && round <= MOST_ROUNDS; round++) {
      team.run(challengePoints, rows, grain, { A: S, priorities, labels, round, beaten });
      undecided = team.run(decidePoints, rows, grain, { A: S, labels, round, beaten, next });
      [labels, next] = [next, labels];
    }
    const { count, numbers } = numberRoots(context, labels);
    return { count, labels: numbers };
  });
}

export function coarsenClassically(
  context: Context,
  A: HeapCsr,
  { strength: threshold = STRENGTH, known }: CoarseningRequest,
): Coarsening {
  const { strongEntries, interpolateExtended } = kernels('classical');
  const { arena, team } = context;
  const { rows } = A;
  const lumped = arena.uninitialized('f64', rows);
  const labels = arena.uninitialized('i32', rows);
  const strength = { A, threshold, longest: longestOrdinaryRow(A), lumped, labels };
  const S = buildRows(context, {
    rows,
    columns: rows,
    expected: A.nonzeros,
    fill: (outputs) => team.run(strongEntries, outputs.length, 1, { ...strength, outputs }),
  });
  const partition = known ?? split(context, S, labels);
  return {
    partition,
    bundle: 1,
    growth: 2,
    prolongator(output, limit) {
      const accumulators = createAccumulators(context, partition.count);
      const numbers = partition.labels;
      const args = { A: S, lumped, numbers, most: MOST_WEIGHTS, least: LEAST_WEIGHT, accumulators };
      const fill: Fill = (outputs) =>
        team.run(interpolateExtended, outputs.length, 1, { ...args, outputs });
      return buildRows(output, { rows, columns: partition.count, expected: 3 * rows, fill }, limit);
    },
  };
}
