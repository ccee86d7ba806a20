// Black Box multigrid on diffusion with a random coefficient.

import { fixed } from '../support/numbers.js';
import { boundsFromPlainCycles } from '../support/runs.js';
import type { Section, Settings } from '../support/section.js';
import { byIterations, byTime } from './comparisons.js';
import { type Race, race, raceFigure, raceTable } from './race.js';
import { blackBoxCycle, DIFFUSION } from './reference.js';

/** The race, counted to the end of its curves. */
function toLastResidual({ title, runs }: Race): Race {
  const entries = Object.entries(runs).map(([name, run]) => [
    name,
    { ...run, iterations: run.history.length - 1 },
  ]);
  return { title, runs: Object.fromEntries(entries) };
}

export async function blackBox({ size, repeats }: Settings): Promise<Section> {
  const races: Race[] = [];
  const found: string[] = [];
  for (const { field, problem } of DIFFUSION) {
    const A = problem(size);
    const iteration = blackBoxCycle();
    const all = { iteration, spectrum: await boundsFromPlainCycles(A, iteration) };
    races.push(
      await race(field, A, { plain: all, nesterov: all, chebyshev: all, gmres: all }, repeats),
    );
    found.push(`${fixed(all.spectrum[1])} (${field})`);
  }
  const caption = `Black Box V(1,1) cycles with lexicographic Gauss-Seidel, on ${size}² unknowns. The bounds are b1 = 0 and the factor of plain cycles: ${found.join(' and ')}.`;
  return {
    title: 'Diffusion with a random coefficient',
    figures: [raceFigure('black-box', caption, races)],
    tables: [raceTable('black-box-to-tolerance', races)],
    claims: [
      byIterations(
        'Black Box: Nesterov needs fewer iterations than plain cycles.',
        races,
        ['nesterov', 'plain'],
        (a, b) => a < b,
      ),
      byIterations(
        'Black Box: the same to 1e-12.',
        races.map(toLastResidual),
        ['nesterov', 'plain'],
        (a, b) => a < b,
      ),
      byIterations(
        'Black Box: Nesterov is competitive with GMRES in iterations (we allow one more).',
        races,
        ['nesterov', 'gmres'],
        (a, b) => a <= b + 1,
      ),
      byTime('Black Box: Nesterov takes the least time.', races, 'nesterov', [
        'plain',
        'chebyshev',
        'gmres',
      ]),
    ],
  };
}
