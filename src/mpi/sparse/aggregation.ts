// Smoothed aggregation on the ordinary kernels. An aggregate lies within one rank, but P is smoothed
// with the ghosts too, so that its basis functions cross from rank to rank.
import { coarsenByAggregation } from '../../iterations/multigrid/algebraic/aggregation.js';
import {
  coarsenWithModes,
  smoothModes,
} from '../../iterations/multigrid/algebraic/block-aggregation.js';
import type {
  Coarsening,
  CoarseningRequest,
} from '../../iterations/multigrid/algebraic/coarsening.js';
import { type Modes, zeroModes } from '../../iterations/multigrid/algebraic/modes.js';
import type { Arena } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import type { HeapCsr } from '../../sparse/csr.js';
import { type RowsCoarsening, shareLabels, spanRanks } from './coarsening.js';
import type { Halo } from './halo.js';
import { ownBlock, type Rows, upload } from './rows.js';

function withGhostModes(arena: Arena, halo: Halo, modes: Modes): Modes {
  const { count, stride } = modes;
  const all = zeroModes(arena, Math.max(1, halo.length), modes.blockSize, count);
  const values = all.values.view();
  values.set(modes.values.view());
  for (let mode = 0; mode < count; mode++) {
    const ghosts = halo.fetch(
      values,
      halo.shared.map((row) => row * stride + mode),
    );
    for (const [k, value] of ghosts.entries()) values[(halo.owned + k) * stride + mode] = value;
  }
  return all;
}

/**
 * `A` is the rows, and then an empty row for each ghost, which keeps the ghosts out of aggregates.
 * It uses `modes` up. The coarse ones go to `keep`.
 */
export function aggregateRows(
  context: Context,
  rows: Rows,
  A: HeapCsr,
  request: CoarseningRequest,
  modes: Modes | undefined,
  keep: Arena,
): RowsCoarsening {
  const { halo } = rows;
  const { arena } = context;
  let own: Coarsening | undefined;
  let omega = Infinity;
  let coarseModes = modes && zeroModes(keep, 0, modes.count, modes.count);
  if (halo.owned > 0 && modes) {
    [own, coarseModes, omega] = coarsenWithModes(
      context,
      upload(arena, ownBlock(rows)),
      request,
      modes,
      keep,
    );
  } else if (halo.owned > 0) {
    own = coarsenByAggregation(context, A, request);
  }
  const { numbering, known } = shareLabels(arena, halo, own?.partition);
  const coarsening = modes
    ? smoothModes(context, A, known, withGhostModes(arena, halo, modes), halo.mpi.min(omega))
    : coarsenByAggregation(context, A, { ...request, known });
  return { ...spanRanks(context, coarsening, numbering, halo.owned), coarseModes };
}
