// What the two distributed coarsenings share. A rank picks coarse unknowns among its own rows, learns
// those of its ghosts, and then builds its rows of P with the ordinary kernels.
import type { CoarseLabels, Coarsening } from '../../iterations/multigrid/algebraic/coarsening.js';
import type { Modes } from '../../iterations/multigrid/algebraic/modes.js';
import type { Arena } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import type { CsrArrays } from '../../sparse/csr.js';
import { Partition } from '../partition.js';
import { Halo } from './halo.js';
import { download, mapColumns } from './rows.js';

export interface RowsCoarsening extends Pick<Coarsening, 'bundle' | 'growth'> {
  /** The coarse unknowns that each rank makes. */
  readonly coarse: Partition;
  /** Those unknowns' near-null space, if it is not the constant. */
  readonly coarseModes?: Modes;
  /** This rank's rows of P, with global columns, or undefined if they have more than `limit` entries. */
  prolongator(smoothed: boolean, limit: number): CsrArrays | undefined;
}

/** Numbers the coarse nodes of all ranks, and labels the ghosts with theirs. */
export function shareLabels(arena: Arena, halo: Halo, own: CoarseLabels | undefined) {
  const counts = Partition.ofCounts(halo.mpi, own?.count ?? 0);
  const [first] = counts.of(halo.mpi.rank);
  const labels = new Int32Array(Math.max(1, halo.length)).fill(-1);
  own?.labels
    .view()
    .subarray(0, halo.owned)
    .forEach((label, row) => {
      labels[row] = label < 0 ? label : first + label;
    });
  halo.fill(labels);
  const numbering = new Halo(
    halo.mpi,
    counts,
    labels.filter((label) => label >= 0),
  );
  const local = labels.map((label) => (label < 0 ? label : numbering.toLocal(label)));
  return { numbering, known: { count: numbering.length, labels: arena.copyOf('i32', local) } };
}

/** From a coarsening with the labels and the `numbering` of `shareLabels`. */
export function spanRanks(
  context: Context,
  coarsening: Coarsening,
  numbering: Halo,
  owned: number,
): RowsCoarsening {
  const { bundle, growth } = coarsening;
  const coarse = numbering.partition.map((start) => start * bundle);
  const toGlobal = (column: number) =>
    numbering.toGlobal(Math.floor(column / bundle)) * bundle + (column % bundle);
  return {
    bundle,
    growth,
    coarse,
    prolongator: (smoothed, limit) =>
      context.arena.scoped((scratch) => {
        const output = { ...context, arena: scratch };
        const P = smoothed
          ? coarsening.prolongator(output, limit)
          : coarsening.plainProlongator?.(output);
        return P && mapColumns(download(P, owned), coarse.total, toGlobal);
      }),
  };
}
