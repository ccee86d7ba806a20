import { type HypreRun, INSTALL_HYPRE } from '../hypre.js';
import type { HypreJob } from '../jobs/hypre.js';
import type { SolveJob } from '../jobs/solve.js';
import { measure, type ReportOf } from '../measure.js';
import { labelOf, largeProblems, mapProblems, type ProblemName, type Shape } from '../problems.js';
import { atLeast, onCores, time, times } from '../report.js';
import type { Outcome, Suite } from '../suite.js';

export interface Comparison {
  label: string;
  cores: number;
  ours: ReportOf<SolveJob>;
  theirs: HypreRun | null;
  ratio?: number;
}

const CORES = [1, 2];

// The likely winner comes first, so that the driver can drop the others early. bench/hypre/ says
// what the settings mean.
export const PFMG = [
  'relax=3,rap=1,symmetric',
  'cg,relax=2,rap=1,symmetric',
  'cg,relax=1,rap=1,symmetric',
  'relax=3,rap=1,origin=0',
];
const RIVALS: Record<string, { goal: number; configurations: string[] }> = {
  poisson2d: { goal: 5, configurations: PFMG },
  // Red-black relaxation (types 2 and 3) does not take nine points.
  lognormal2d: {
    goal: 4.5,
    configurations: ['cg,relax=1,symmetric', 'cg,relax=1,symmetric,skip=0'],
  },
  poisson3d: { goal: 4, configurations: PFMG },
  matrix2d: { goal: 2, configurations: ['default', 'aggressive=1'] },
  matrix3d: { goal: 2, configurations: ['aggressive=1', 'default'] },
  mesh: { goal: 1.5, configurations: ['aggressive=1', 'default'] },
  shuffled: { goal: 1.5, configurations: ['aggressive=1', 'default'] },
  elasticity: {
    goal: 1.5,
    configurations: ['aggressive=1,threshold=0.5', 'threshold=0.5', 'rotations'],
  },
};

/** hypre's best warm run on each count of cores. */
export function hypreOn(problem: ProblemName, size: Shape, name: string): ReportOf<HypreJob> {
  const { configurations } = RIVALS[name];
  return measure<HypreJob>('hypre', { problem, size, ranks: CORES, configurations });
}

function compare(problem: ProblemName, size: Shape, name: string): Outcome {
  const { goal } = RIVALS[name];
  const label = labelOf(problem, size);
  const rivals = hypreOn(problem, size, name);
  const data = CORES.map((cores, at): Comparison => {
    const [ours, theirs] = [
      measure<SolveJob>('solve', { problem, size, threads: cores }),
      rivals[at],
    ];
    return {
      label,
      cores,
      ours,
      theirs,
      ratio: theirs ? theirs.seconds / ours.seconds : undefined,
    };
  });
  const rows = data.map(({ cores, ours, theirs, ratio = 0 }) => [
    ...[label, cores, time(ours.first), time(ours.seconds), time(ours.steady), ours.iterations],
    ...(theirs
      ? [time(theirs.seconds), theirs.iterations, theirs.configuration, times(ratio)]
      : []),
  ]);
  if (!rivals[0]) return { rows, data, notes: [`To compare with hypre: ${INSTALL_HYPRE}`] };
  const targets = data.map(({ cores, ratio = 0 }) =>
    atLeast(`${label}, ${onCores(cores)}: times hypre's speed`, ratio, goal),
  );
  return { rows, targets, data, notes: [`hypre ${rivals[0].version}.`] };
}

export const hypre: Suite = {
  name: 'hypre',
  title: 'Setup plus solve, against hypre',
  columns: [
    ...['Problem', 'Cores', 'First solve', 'Warm', 'Steady', 'Iterations'],
    ...['hypre, warm', 'Iterations', 'Its best settings', 'Ratio'],
  ],
  cases: (pick) => mapProblems(largeProblems(pick), compare),
};
