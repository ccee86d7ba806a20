// Grids on one core, where each side's solve is the first of a new process.
import { INSTALL_HYPRE } from '../hypre.js';
import type { HypreJob } from '../jobs/hypre.js';
import type { SolveJob } from '../jobs/solve.js';
import { inTurns, runProcess } from '../measure.js';
import { hasPeers, INSTALL_PEERS, runPython } from '../peers.js';
import { labelOf, largeProblems, mapProblems, type ProblemName, type Shape } from '../problems.js';
import { atLeast, time, times } from '../report.js';
import type { Outcome, Suite } from '../suite.js';
import { hypreOn } from './hypre.js';

const ROUNDS = 3;
const GOALS: Record<string, number> = { poisson2d: 5, lognormal2d: 3, poisson3d: 8 };

function solveFirst(problem: ProblemName, size: Shape) {
  const { first, seconds } = runProcess<SolveJob>('solve', { problem, size, threads: 1 });
  return { seconds: first, warm: seconds };
}

function againstHypre(problem: ProblemName, size: Shape, name: string): Outcome {
  const label = labelOf(problem, size);
  const [best] = hypreOn(problem, size, name);
  if (!best) return { notes: [`To compare with hypre: ${INSTALL_HYPRE}`] };
  const settings = { problem, size, ranks: [1], configurations: [best.configuration], repeats: 1 };
  const [ours, theirs] = inTurns(ROUNDS, [
    () => solveFirst(problem, size),
    () => runProcess<HypreJob>('hypre', settings)[0] ?? { seconds: Number.NaN },
  ]);
  const speed = theirs.seconds / ours.seconds;
  return {
    rows: [[label, time(ours.seconds), time(theirs.seconds), times(speed)]],
    targets: [atLeast(`${label}, first solves: times hypre's speed`, speed, GOALS[name])],
  };
}

export const firstSolves: Suite = {
  name: 'first-solves',
  title: "First solves on grids, against hypre's first solves",
  columns: ['Problem', 'vcycle', 'hypre', 'Speed'],
  cases(pick) {
    const { poisson2d, lognormal2d, poisson3d } = largeProblems(pick);
    return mapProblems({ poisson2d, lognormal2d, poisson3d }, againstHypre);
  },
};

function againstSines(problem: ProblemName, size: Shape): Outcome {
  if (!hasPeers()) return { notes: [`To compare with SciPy: ${INSTALL_PEERS}`] };
  const [ours, theirs] = inTurns(ROUNDS, [
    () => solveFirst(problem, size),
    () => {
      const run: { first: number; warm: number; version: string } = JSON.parse(
        runPython('jobs/sine.py', ...size),
      );
      return { ...run, seconds: run.first };
    },
  ]);
  const cells = (['seconds', 'warm'] as const).flatMap((kind) => [
    time(ours[kind]),
    time(theirs[kind]),
    times(theirs[kind] / ours[kind]),
  ]);
  return {
    rows: [[labelOf(problem, size), ...cells]],
    notes: [`SciPy ${theirs.version}, \`dstn\` and \`idstn\` on one thread.`],
  };
}

export const sineTransform: Suite = {
  name: 'sine-transform',
  title: "Constant boxes, against SciPy's sine transform",
  columns: [
    'Problem',
    'vcycle, first',
    'SciPy, first',
    'Speed',
    'vcycle, warm',
    'SciPy, warm',
    'Speed',
  ],
  cases(pick) {
    const { poisson2d, poisson3d } = largeProblems(pick);
    return mapProblems({ poisson2d, poisson3d }, againstSines);
  },
};
