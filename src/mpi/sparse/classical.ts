// Classical coarsening on the ordinary kernels. Each rank splits its own points. Interpolation reaches
// two steps, so it needs the ghosts' rows, and the labels of their neighbours.
import { coarsenClassically } from '../../iterations/multigrid/algebraic/classical.js';
import type { CoarseningRequest } from '../../iterations/multigrid/algebraic/coarsening.js';
import type { Context } from '../../runtime/context.js';
import type { HeapCsr } from '../../sparse/csr.js';
import { type RowsCoarsening, shareLabels, spanRanks } from './coarsening.js';
import type { Halo } from './halo.js';
import { download, localise, type Rows, upload, withGhostRows, withGlobalColumns } from './rows.js';

/** The own rows and the ghosts' rows, as a square matrix whose further ghosts have empty rows. */
function widen(halo: Halo, A: HeapCsr): Rows {
  const own = withGlobalColumns({ ...download(A, halo.owned), halo });
  const wide = localise(halo.mpi, halo.partition, withGhostRows(halo, own));
  const indptr = new Int32Array(wide.halo.length + 1);
  // Both halos have their ghosts in global order, so no entry moves.
  for (let row = 0; row < halo.length; row++) {
    indptr[wide.halo.toLocal(halo.toGlobal(row)) + 1] = wide.indptr[row + 1];
  }
  for (let row = 1; row < indptr.length; row++) indptr[row] ||= indptr[row - 1];
  return { ...wide, shape: [wide.halo.length, wide.halo.length], indptr };
}

/** `A` is the rows, and then an empty row for each ghost, which keeps the ghosts fine. */
export function splitRows(
  context: Context,
  halo: Halo,
  A: HeapCsr,
  request: CoarseningRequest,
): RowsCoarsening {
  const own = halo.owned > 0 ? coarsenClassically(context, A, request).partition : undefined;
  const wide = widen(halo, A);
  const { numbering, known } = shareLabels(context.arena, wide.halo, own);
  const widened = { ...upload(context.arena, wide), meanLength: A.meanLength };
  const coarsening = coarsenClassically(context, widened, { ...request, known });
  return spanRanks(context, coarsening, numbering, halo.owned);
}
