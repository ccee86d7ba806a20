import { detectNodes } from '../iterations/multigrid/algebraic/block-size.js';
import { expansionOf, separatorOf } from '../operators/sparse/level-sets.js';
import type { SparseMatrix } from '../operators/sparse/matrix.js';
import { sampleRowSums } from '../operators/sparse/row-sums.js';
import type { Snapshot } from '../operators/sparse/snapshot.js';
import type { Context } from '../runtime/context.js';
import type { MatrixFacts } from './choice/facts.js';

function once(measure: () => number): () => number {
  let known: number | undefined;
  return () => {
    known ??= measure();
    return known;
  };
}

/** Those that take a search are found when they are first asked for. */
export function matrixFacts(
  matrix: SparseMatrix,
  snapshot: Snapshot,
  { arena, team }: Context,
): MatrixFacts {
  const { symmetric, diagonal, constraintShare, dominance, positiveShare, needsDouble, floating } =
    snapshot.survey(team);
  return {
    symmetric,
    diagonal,
    constraintShare,
    dominance,
    positiveShare,
    needsDouble,
    floats: floating !== undefined,
    meanLength: matrix.work / matrix.size,
    rowSums: sampleRowSums(snapshot.csr),
    expansion: once(() => snapshot.withPattern((csr) => expansionOf(arena, csr))),
    separator: once(() => snapshot.withPattern((csr) => separatorOf(arena, csr))),
    blockSize: once(() => detectNodes(matrix).blockSize),
  };
}
