import type { Claim, Section } from './section.js';

/** One of the paper's claims with our measurement. `outcomes` says if it held, for each setting. */
export function claim(statement: string, measurement: string, ...outcomes: boolean[]): Claim {
  const held = outcomes.filter(Boolean).length;
  const verdict = held === outcomes.length ? 'holds' : held === 0 ? 'fails' : 'depends';
  return { statement, measurement, verdict };
}

/** The same, for a claim that rests on the clock. */
export function timedClaim(...parts: Parameters<typeof claim>): Claim {
  return { ...claim(...parts), timed: true };
}

/** On small grids a step is shorter than the clock's noise, so such claims get no verdict. */
export function withoutTimedVerdicts(section: Section): Section {
  const withhold = (judged: Claim): Claim =>
    judged.timed ? { ...judged, measurement: 'Needs the full size.', verdict: 'not run' } : judged;
  return { ...section, claims: section.claims?.map(withhold) };
}
