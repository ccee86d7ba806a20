// Predicts a solve on many ranks, each with the same slab. docs/mpi-performance.md explains the terms.

/** The ranks on which the counts are taken. */
export const COUNTED_RANKS = 4;
export const MOST_RANKS = 10_000;
/** Twice the ranks make one more level, with an exchange on the way down and one on the way up. */
const EXCHANGES_PER_LEVEL = 2;

/** A method's iterations, and the seconds of work and the traffic of one of them. */
export interface MethodCosts {
  iterations: number;
  hasLevels: boolean;
  seconds: number;
  globalSums: number;
  exchanges: number;
  bytes: number;
}

/** The seconds of a sum between two ranks, of an exchange, and for each byte. */
export interface Links {
  sum: number;
  exchange: number;
  perByte: number;
}

export function predictSeconds(method: MethodCosts, links: Links, ranks: number): number {
  const moreLevels = method.hasLevels ? Math.log2(ranks / COUNTED_RANKS) : 0;
  const step =
    method.seconds +
    (method.exchanges + EXCHANGES_PER_LEVEL * moreLevels) * links.exchange +
    method.bytes * links.perByte +
    method.globalSums * Math.ceil(Math.log2(ranks)) * links.sum;
  return method.iterations * step;
}

/** The fewest ranks from which `one` stays faster than `other` up to `MOST_RANKS`, if any. */
export function overtakesAt(
  one: MethodCosts,
  other: MethodCosts,
  links: Links,
): number | undefined {
  const wins = (ranks: number) =>
    predictSeconds(one, links, ranks) < predictSeconds(other, links, ranks);
  let ranks = MOST_RANKS + 1;
  while (ranks > COUNTED_RANKS && wins(ranks - 1)) ranks--;
  return ranks > MOST_RANKS ? undefined : ranks;
}
