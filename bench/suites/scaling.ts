import { availableParallelism } from 'node:os';
import type { FrameJob } from '../jobs/frame.js';
import type { SolveJob } from '../jobs/solve.js';
import { inTurns, measure, type ReportOf, runProcess, type SettingsOf } from '../measure.js';
import { labelOf, largeProblems, mapProblems, type ProblemName, type Shape } from '../problems.js';
import { atLeast, atMost, digits, onCores, time, times } from '../report.js';
import type { Outcome, Suite } from '../suite.js';

/** The problems that also run on four threads a core. */
const CROWDED = ['poisson2d', 'lognormal2d', 'matrix2d'];
const ROUNDS = 4;

function solveInTurns(solves: SettingsOf<SolveJob>[], rounds: number): ReportOf<SolveJob>[] {
  return inTurns(
    rounds,
    solves.map((settings) => () => runProcess<SolveJob>('solve', settings)),
  );
}

function compareThreads(problem: ProblemName, size: Shape, name: string, rounds: number): Outcome {
  const label = labelOf(problem, size);
  const cores = Math.min(64, availableParallelism());
  const crowd = Math.min(64, 4 * cores);
  const counts = [...new Set([1, 2, ...(CROWDED.includes(name) ? [cores, crowd] : [])])];
  const runs = solveInTurns(
    counts.map((threads) => ({ problem, size, threads })),
    rounds,
  );
  const [one, two] = runs;
  const gain = one.seconds / two.seconds;
  const row = [
    label,
    time(one.seconds),
    time(two.seconds),
    times(gain),
    times(one.steady / two.steady),
  ];
  const targets = [atLeast(`${label}: gain of a second thread`, gain, 1.7)];
  if (CROWDED.includes(name)) {
    const crowded = runs[runs.length - 1].seconds;
    const cost = crowded / Math.min(...runs.slice(0, -1).map((run) => run.seconds));
    row.push(time(crowded), times(cost));
    targets.push(atMost(`${label}: ${crowd} threads against the best count`, cost, 1.5));
  }
  return { rows: [row], targets };
}

export const threads: Suite = {
  name: 'threads',
  title: 'Threads',
  columns: [
    'Problem',
    '1 thread',
    '2 threads',
    'Gain',
    'Steady gain',
    '4 threads a core',
    'Against the best',
  ],
  cases: (pick) =>
    mapProblems(largeProblems(pick), (...given) => compareThreads(...given, pick(ROUNDS, 1))),
};

function compareSizes(
  problem: ProblemName,
  shape: Shape,
  base: Shape,
  { goal, rounds, reusesOut }: { goal: number; rounds: number; reusesOut?: boolean },
): Outcome {
  const solves = [shape, base].map((size) => ({ problem, size, threads: 1, reusesOut }));
  const [run, baseRun] = solveInTurns(solves, rounds);
  const [cost, baseCost] = [run, baseRun].map((each) => (1e9 * each.seconds) / each.unknowns);
  const [label, baseLabel] = [shape, base].map((size) => labelOf(problem, size, reusesOut));
  const ratio = cost / baseCost;
  return {
    rows: [
      [
        label,
        time(run.seconds),
        run.iterations,
        digits(cost, 2),
        baseLabel,
        digits(baseCost, 2),
        times(ratio),
      ],
    ],
    targets: [atMost(`${label}: time per unknown against ${baseLabel}`, ratio, goal)],
  };
}

export const sizes: Suite = {
  name: 'sizes',
  title: 'Sizes and shapes, on one thread',
  columns: [
    'Problem',
    'Time',
    'Iterations',
    'ns per unknown',
    'Against',
    'ns per unknown',
    'Ratio',
  ],
  cases(pick) {
    const rounds = pick(ROUNDS, 1);
    const square = (full: number, quick: number): Shape => Array(2).fill(pick(full, quick));
    const cube = (full: number, quick: number): Shape => Array(3).fill(pick(full, quick));
    const grid = (shape: Shape, base: Shape, reusesOut?: boolean) => () =>
      compareSizes('poisson', shape, base, { goal: 1.5, rounds, reusesOut });
    // Ten times the unknowns may take 13 times as long.
    const matrix = (shape: Shape, base: Shape) => () =>
      compareSizes('matrix', shape, base, { goal: 1.3, rounds });
    return {
      even2d: grid(square(1024, 128), square(1023, 127)),
      screen: grid(pick([1366, 768], [171, 96]), square(1023, 127)),
      primes2d: grid(pick([1021, 1031], [113, 131]), square(1023, 127)),
      strip: grid(pick([20000, 50], [2000, 6]), square(1023, 127)),
      even3d: grid(cube(128, 24), cube(127, 23)),
      primes3d: grid(pick([113, 131, 137], [19, 23, 29]), cube(127, 23)),
      large2d: grid(square(4095, 255), square(2047, 127)),
      large3d: grid(cube(255, 47), cube(127, 23)),
      out2d: grid(square(4095, 255), square(2047, 127), true),
      out3d: grid(cube(255, 47), cube(127, 23), true),
      matrix2d: matrix(square(1023, 127), square(323, 40)),
      matrix3d: matrix(cube(127, 23), cube(59, 11)),
    };
  },
};

function timeFrames(size: number, moving: boolean): Outcome {
  const label = `${size}², ${moving ? 'moving' : 'fixed'} obstacles`;
  const runs = [1, 2].map((count) => ({
    count,
    ...measure<FrameJob>('frame', { size, threads: count, moving }),
  }));
  const still = measure<FrameJob>('frame', { size, threads: 2, moving: false });
  return {
    rows: runs.map((run) => [
      label,
      run.count,
      time(run.seconds),
      time(run.slowest),
      run.iterations,
    ]),
    targets: [
      ...runs.map((run) =>
        atMost(`Pressure ${label}, ${onCores(run.count)}: ms a frame`, 1000 * run.seconds, 16),
      ),
      ...(moving
        ? [
            atMost(
              `Pressure ${label}, 2 cores: against fixed ones`,
              runs[1].seconds / still.seconds,
              1.5,
            ),
          ]
        : []),
    ],
  };
}

export const frame: Suite = {
  name: 'frame',
  title: 'A warm pressure solve to 1e-4',
  columns: ['Problem', 'Threads', 'Median frame', 'Slowest', 'Iterations'],
  cases: (pick) => ({
    fixed: () => timeFrames(pick(512, 96), false),
    moving: () => timeFrames(pick(512, 96), true),
  }),
};
