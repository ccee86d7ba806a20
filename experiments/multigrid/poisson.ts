// Geometric multigrid on the Poisson problem.

import { fourierAnalysis } from 'vcycle';
import { poisson2d } from 'vcycle/gallery';
import { timedClaim } from '../support/claims.js';
import { fixed } from '../support/numbers.js';
import {
  ACCELERATORS,
  type AcceleratorName,
  measureFactor,
  type Spectrum,
} from '../support/runs.js';
import type { Claim, Row, Section, Settings } from '../support/section.js';
import { byIterations, byTime, stepTime } from './comparisons.js';
import { type Entry, type Race, race, raceFigure, raceTable } from './race.js';
import { jacobiCycle, POISSON, redBlackCycle } from './reference.js';

const SWEEPS = [
  [1, 0],
  [1, 1],
] as const;
/** What the authors' script takes as bN for one red-black sweep. */
const RED_BLACK_FACTOR = 0.34;

const bounds = (spectrum: Spectrum) => `(${spectrum.map((b) => Number(fixed(b))).join(', ')})`;

function stepCost(smoother: string, races: Race[]): Claim {
  const costs = races.map(({ runs }) => stepTime(runs.nesterov) / stepTime(runs.plain));
  return timedClaim(
    `${smoother}: a Nesterov step costs almost the same as a plain one (we allow 10%).`,
    `Time over a plain step's. ${races.map(({ title }, i) => `${title}: ${fixed(costs[i], 2)}`).join('; ')}.`,
    ...costs.map((cost) => cost <= 1.1),
  );
}

export async function withJacobi({ size, repeats }: Settings): Promise<Section> {
  const A = poisson2d(size);
  const races: Race[] = [];
  for (const sweeps of SWEEPS) {
    const [alone, underMomentum] = [false, true].map((momentum): Entry => {
      const { damping, b1, bN } = fourierAnalysis({ sweeps, momentum });
      return { iteration: jacobiCycle(damping, sweeps), spectrum: [b1, bN] };
    });
    const entrants = { plain: alone, nesterov: underMomentum, chebyshev: alone, cg: alone };
    races.push(await race(`V(${sweeps})`, A, entrants, repeats));
  }
  const caption = `Poisson on ${size}² unknowns with Jacobi, damped by 0.8, or by 8/13 for Nesterov's V(1,0). The bounds come from smoothing analysis.`;
  return {
    title: 'Poisson with Jacobi',
    figures: [raceFigure('jacobi', caption, races)],
    tables: [raceTable('jacobi-to-tolerance', races)],
    claims: [
      stepCost('Jacobi', races),
      byTime('Jacobi: Nesterov takes less time than plain cycles.', races, 'nesterov', ['plain']),
      byIterations(
        'Jacobi: CG needs fewer iterations than Nesterov.',
        races,
        ['cg', 'nesterov'],
        (a, b) => a < b,
      ),
      byTime('Jacobi: Nesterov still takes less time than CG.', races, 'nesterov', ['cg']),
      byIterations(
        'Jacobi: Chebyshev needs as few iterations as CG (we allow one more).',
        races,
        ['chebyshev', 'cg'],
        (a, b) => a <= b + 1,
      ),
      byTime('Jacobi: Chebyshev takes the least time.', races, 'chebyshev', [
        'plain',
        'nesterov',
        'cg',
      ]),
    ],
  };
}

export async function withRedBlack({ size, repeats }: Settings): Promise<Section> {
  const A = poisson2d(size);
  const races: Race[] = [];
  const given: string[] = [];
  for (const sweeps of SWEEPS) {
    const iteration = redBlackCycle(sweeps);
    const { b1, bN } = fourierAnalysis({
      smoother: 'red-black',
      damping: 1,
      sweeps,
      analysis: 'three-grid',
    });
    const fromZero: Entry = {
      iteration,
      spectrum: [0, RED_BLACK_FACTOR ** (sweeps[0] + sweeps[1])],
    };
    const threeGrid: Entry = { iteration, spectrum: [b1, bN] };
    const entrants = {
      plain: fromZero,
      nesterov: fromZero,
      chebyshev: fromZero,
      gmres: fromZero,
      nesterovThreeGrid: threeGrid,
      chebyshevThreeGrid: threeGrid,
    };
    races.push(await race(`V(${sweeps})`, A, entrants, repeats));
    given.push(
      `${bounds(fromZero.spectrum)} for V(${sweeps}), or ${bounds(threeGrid.spectrum)} from three-grid analysis`,
    );
  }
  // The same races, with Chebyshev given either pair of bounds.
  const settings = races.flatMap(({ title, runs }) => [
    { title: `${title}, b1 = 0`, runs },
    {
      title: `${title}, three-grid`,
      runs: { ...runs, chebyshev: { ...runs.chebyshevThreeGrid, label: runs.chebyshev.label } },
    },
  ]);
  const caption = `Poisson on ${size}² unknowns with red-black Gauss-Seidel. The bounds are ${given.join('; and ')}.`;
  return {
    title: 'Poisson with red-black Gauss-Seidel',
    figures: [raceFigure('red-black', caption, races)],
    tables: [raceTable('red-black-to-tolerance', races)],
    claims: [
      stepCost('Red-black', races),
      byIterations(
        'Red-black: Nesterov needs fewer iterations than Chebyshev (by the bounds that Chebyshev is given).',
        settings,
        ['nesterov', 'chebyshev'],
        (a, b) => a < b,
      ),
      byIterations(
        'Red-black: GMRES needs no more iterations than Nesterov.',
        races,
        ['gmres', 'nesterov'],
        (a, b) => a <= b,
      ),
      byTime('Red-black: Nesterov takes the least time.', settings, 'nesterov', [
        'plain',
        'chebyshev',
        'gmres',
      ]),
    ],
  };
}

export async function poissonFactors({ size }: Settings): Promise<Section> {
  const A = poisson2d(size);
  const rows: Row[] = [];
  let largestGap = 0;
  for (const { cycle, iteration, spectrum, stationary } of POISSON) {
    const cells: Row = {};
    for (const [name, [expected]] of Object.entries(stationary)) {
      const factor = await measureFactor(A, {
        iteration,
        accelerator: ACCELERATORS[name as AcceleratorName](spectrum),
      });
      largestGap = Math.max(largestGap, Math.abs(factor - expected));
      cells[name] = `${fixed(factor)} (${fixed(expected)})`;
    }
    const { plain = '', nesterov, chebyshev } = cells;
    rows.push({
      Cycle: cycle,
      'b1, bN given': bounds(spectrum),
      Plain: plain,
      Nesterov: nesterov,
      Chebyshev: chebyshev,
    });
  }
  const caption = `The geometric mean of residual ratios 41 to 60 on ${size}² unknowns. In brackets is an independent NumPy implementation's on 255². The largest gap is ${fixed(largestGap)}.`;
  return { title: 'The Poisson factors', tables: [{ name: 'poisson-factors', caption, rows }] };
}
