// Classical coarsening: a PMIS splitting with extended+i interpolation.

import type { HeapArray } from '../../../runtime/arena.js';
import type { Context } from '../../../runtime/context.js';
import { kernels } from '../../../runtime/kernels.js';
import { csrPointers, type HeapCsr, rowGrain } from '../../../sparse/csr.js';
import { countColumns, numberRoots } from '../../../sparse/products.js';
import { buildRows, createAccumulators } from '../../../sparse/row-builder.js';
import {
  type Coarsening,
  longestOrdinaryRow,
  type Partition,
  type Request,
  STRENGTH,
} from './coarsening.js';

/** Random priorities end in about log n rounds. Points still undecided after these are fine. */
const MOST_ROUNDS = 50;
/** A row of P keeps its largest weights, down to this share of the largest. */
const MOST_WEIGHTS = 4;
const LEAST_WEIGHT = 0.1;

/** Decides the undecided labels, and numbers the coarse points. */
function split(context: Context, S: HeapCsr, first: HeapArray<'i32'>): Partition {
  const { rankPoints, challengePoints, decidePoints } = kernels('classical');
  const { team } = context;
  const { rows } = S;
  return context.arena.scoped((arena) => {
    const priorities = arena.uninitialized('i32', rows).pointer;
    arena.scoped((scratch) => countColumns({ arena: scratch, team }, S, priorities));
    let labels = first;
    let next = arena.uninitialized('i32', rows);
    team.run(rankPoints, rows, 32768, priorities, labels.pointer);
    const beaten = arena.zeros('u8', rows).pointer;
    const graph = [rows, rowGrain(S), S.indptr.pointer, S.indices.pointer] as const;
    for (let round = 1, undecided = rows; undecided > 0 && round <= MOST_ROUNDS; round++) {
      team.run(challengePoints, ...graph, priorities, labels.pointer, round, beaten);
      undecided = team.run(decidePoints, ...graph, labels.pointer, round, beaten, next.pointer);
      [labels, next] = [next, labels];
    }
    const { count, numbers } = numberRoots(context, labels);
    return { count, labels: numbers };
  });
}

export function coarsenClassically(
  context: Context,
  A: HeapCsr,
  { strength: threshold = STRENGTH, known }: Request,
): Coarsening {
  const { strongEntries, interpolateExtended } = kernels('classical');
  const { arena, team } = context;
  const { rows } = A;
  const lumped = arena.uninitialized('f64', rows).pointer;
  const labels = arena.uninitialized('i32', rows);
  const strength = [...csrPointers(A), threshold, longestOrdinaryRow(A)] as const;
  const S = buildRows(context, {
    rows,
    columns: rows,
    expected: A.nonzeros,
    fill: (blocks, slabs) =>
      team.run(strongEntries, blocks, 1, slabs, ...strength, lumped, labels.pointer),
  });
  const partition = known ?? split(context, S, labels);
  return {
    partition,
    bundle: 1,
    growth: 2,
    prolongator(output, limit) {
      const args = [
        ...csrPointers(S),
        lumped,
        partition.labels.pointer,
        MOST_WEIGHTS,
        LEAST_WEIGHT,
        createAccumulators(context, partition.count),
      ] as const;
      const fill = (blocks: number, slabs: number) =>
        team.run(interpolateExtended, blocks, 1, slabs, ...args);
      return buildRows(output, { rows, columns: partition.count, expected: 3 * rows, fill }, limit);
    },
  };
}
