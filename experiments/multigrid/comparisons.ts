// Turns "A needs fewer iterations than B" and "A is faster than B" into claims with verdicts.

import { claim, timedClaim } from '../support/claims.js';
import { fixed } from '../support/numbers.js';
import type { Claim } from '../support/section.js';
import type { Race, Run } from './race.js';

/** Times within this share of each other are a tie, which supports no claim to be faster. */
const TIMING_NOISE = 0.03;

/** `holds` takes the iterations to 1e-8 of `first` and of `second`, in each race. */
export function byIterations(
  statement: string,
  races: Race[],
  [first, second]: [string, string],
  holds: (first: number, second: number) => boolean,
): Claim {
  const counts = races.map(({ runs }) => [runs[first].iterations, runs[second].iterations]);
  const measurement = races.map(({ title }, i) => `${title}: ${counts[i].join(' against ')}`);
  return claim(statement, `${measurement.join('; ')}.`, ...counts.map(([a, b]) => holds(a, b)));
}

/** That `winner` reaches 1e-8 sooner than each of `rivals`, in each race. */
export function byTime(statement: string, races: Race[], winner: string, rivals: string[]): Claim {
  const ratios = races.map(({ runs }) =>
    rivals.map((rival) => runs[rival].milliseconds / runs[winner].milliseconds),
  );
  const measurement = races.map(({ title, runs }, i) => {
    const each = rivals.map((rival, j) => `${runs[rival].label} ${fixed(ratios[i][j], 2)}`);
    return `${title}: ${each.join(', ')}`;
  });
  const judged = timedClaim(
    statement,
    `Time over ${races[0].runs[winner].label}'s. ${measurement.join('; ')}.`,
    ...ratios.map((row) => Math.min(...row) > 1 + TIMING_NOISE),
  );
  const neverBehind = Math.min(...ratios.flat()) >= 1 - TIMING_NOISE;
  return judged.verdict === 'fails' && neverBehind ? { ...judged, verdict: 'tie' } : judged;
}

/** The time of one iteration, after the first, which also loads b. */
export function stepTime({ times }: Run): number {
  return (times[times.length - 1] - times[1]) / (times.length - 2);
}
