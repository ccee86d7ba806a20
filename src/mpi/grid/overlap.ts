// How far the windows of a multigrid level overlap, and on how many ranks they lie.
import { overlap, Partition, type Range } from '../partition.js';

/** A level whose slabs would be thinner or smaller than this goes to fewer ranks. */
const LEAST_LAYERS = 4;
const LEAST_UNKNOWNS = 2048;
/** The layers that a transfer reads on each side, or gets wrong beside a cut. */
export const TRANSFER_REACH = 2;

/** Each stage of smoothing carries the cut's error one layer in, but for a first one from zero. */
export function haloDepth(
  smoother: string,
  sweeps: readonly [number, number],
  alwaysFromZero: boolean,
): number {
  const [before, after] = sweeps.map((count) => (smoother === 'jacobi' ? count : 2 * count));
  const spoilt = alwaysFromZero ? Math.max(0, before - 1) : before;
  return Math.max(spoilt + 1 + TRANSFER_REACH, Math.max(spoilt, TRANSFER_REACH) + after);
}

/** A rank's layers and a halo round them, widened to multiples of `step`. A period has no ends. */
export function withHalo(
  partition: Partition,
  rank: number,
  halo: number,
  step: number,
  wraps = false,
): Range {
  const [first, end] = partition.of(rank);
  if (first === end) return [first, end];
  const wide: Range = [
    step * Math.floor((first - halo) / step),
    step * Math.ceil((end + halo) / step),
  ];
  return wraps ? wide : overlap(wide, [0, partition.total]);
}

export function gatherIfSmall(partition: Partition, unknowns: number): Partition {
  const { total, ranks, owners } = partition;
  const useful = Math.floor(Math.min(total / LEAST_LAYERS, unknowns / LEAST_UNKNOWNS));
  return owners <= useful ? partition : Partition.even(total, ranks, Math.max(1, useful));
}
