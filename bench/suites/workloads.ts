// Systems of the kinds that users bring, each as the first solve of a new process.
import type { NamedMethod, WorkloadJob } from '../jobs/workload.js';
import { geometricMean, inTurns, type ReportOf, runProcess } from '../measure.js';
import { hasPeers, INSTALL_PEERS } from '../peers.js';
import { atLeast, atMost, count, digits, formatTable, time, times } from '../report.js';
import type { Outcome, Suite } from '../suite.js';
import {
  contendersOn,
  filesOf,
  racePeers,
  WORKLOADS,
  type Workload,
} from '../workloads/catalog.js';

type Run = ReportOf<WorkloadJob>;

const ROUNDS = 3;
/** Runs this long repeat well, and the whole benchmark must stay short. */
const ENOUGH_SECONDS = 3;
const QUICK_SCALE = 0.02;
const NAMED_METHODS: NamedMethod[] = ['direct', 'algebraicMultigrid', 'ilu', 'jacobi'];
/** More than a process takes to start, read a workload and check its answer. */
const OVERHEAD_SECONDS = 0.5;

interface Trial {
  name: string;
  scale: number;
  rounds: number;
}

function solveOnce(
  { name, scale }: Trial,
  threads = 1,
  iteration?: NamedMethod,
  limit?: number,
): Run {
  return runProcess<WorkloadJob>(
    'workload',
    { stem: filesOf(name, scale), threads, iteration },
    limit,
  );
}

function methodOf({ method }: Run): string {
  return `${method.iteration.name}, ${method.accelerator.name}`;
}

/** A case for each workload that passes `filter`. */
function eachWorkload<Data>(
  run: (trial: Trial) => Outcome<Data>,
  { defaultScale = 1, filter = (_: Workload): boolean => true } = {},
): Suite<Data>['cases'] {
  const missing = { notes: [`To make the workloads and their peers: ${INSTALL_PEERS}`] };
  return (pick, scale = pick(defaultScale, defaultScale * QUICK_SCALE)) =>
    Object.fromEntries(
      Object.keys(WORKLOADS)
        .filter((name) => filter(WORKLOADS[name]))
        .map((name) => [
          name,
          () => (hasPeers() ? run({ name, scale, rounds: pick(ROUNDS, 1) }) : missing),
        ]),
    );
}

/** Says how many workloads a mean is over, so that one that failed is not lost from sight. */
function meanOver(values: unknown[]): string {
  const all = Object.keys(WORKLOADS).length;
  return `Geometric mean of ${values.length === all ? `all ${all}` : `${values.length} of ${all}`}`;
}

interface Race {
  name: string;
  ours: number;
  peer: string;
  theirs: number;
  heap: number;
}

const speedOf = ({ ours, theirs }: Race): number => theirs / ours;

function race(trial: Trial): Outcome<Race> {
  const { name, scale, rounds } = trial;
  let peers = contendersOn(name, scale);
  const [ours, theirs] = inTurns(
    rounds,
    [
      () => solveOnce(trial),
      () => {
        const [fastest] = racePeers(filesOf(name, scale), peers).sort(
          (a, b) => a.seconds - b.seconds,
        );
        if (!fastest) throw new Error('no peer solved it');
        peers = [fastest.peer];
        return fastest;
      },
    ],
    ENOUGH_SECONDS,
  );
  const data = {
    name,
    ours: ours.seconds,
    peer: theirs.peer,
    theirs: theirs.seconds,
    heap: ours.heap,
  };
  const row = [
    ...[name, WORKLOADS[name].about, count(ours.unknowns), methodOf(ours), ours.iterations],
    ...[
      times(ours.heap),
      time(ours.seconds),
      theirs.peer,
      time(theirs.seconds),
      times(speedOf(data)),
    ],
  ];
  const rounded = `On \`${name}\`, the rounding of \`A x\` holds the residual at ${ours.residual.toExponential(0)}.`;
  return {
    rows: [row],
    targets: [atLeast(`${name}: times the fastest peer's speed`, speedOf(data), 0.6)],
    notes: ours.residual > 1e-8 ? [rounded] : [],
    data,
  };
}

export const workloads: Suite<Race> = {
  name: 'workloads',
  title: 'First solves on one core, against the fastest native solver',
  columns: [
    'Workload',
    'What it is',
    'Unknowns',
    'Method',
    'Steps',
    'Heap',
    'vcycle',
    'Fastest peer',
    'Its time',
    'Speed',
  ],
  cases: eachWorkload(race),
  summarise(races) {
    const [speed, heap] = [races.map(speedOf), races.map((one) => one.heap)].map(geometricMean);
    return {
      rows: [[meanOver(races), '', '', '', '', times(heap), '', '', '', times(speed)]],
      targets: [
        atLeast("Workloads: mean speed over the fastest peer's", speed, 1.5),
        atMost('Workloads: mean heap against the CSR arrays', heap, 2.5),
      ],
    };
  },
  digest(races) {
    const sorted = races.toSorted((one, other) => speedOf(other) - speedOf(one));
    const row = (place: string, one: Race) => [
      place,
      `${one.name}: ${WORKLOADS[one.name].about}`,
      time(one.ours),
      `${one.peer}, ${time(one.theirs)}`,
      times(speedOf(one)),
    ];
    const rows = [
      ...sorted.slice(0, 3).map((one, at) => row(at === 0 ? 'Best' : '', one)),
      row('Median', sorted[sorted.length >> 1]),
      ...sorted.slice(-3).map((one, at) => row(at === 0 ? 'Worst' : '', one)),
    ];
    const wins = races.filter((one) => speedOf(one) > 1).length;
    const mean = times(geometricMean(races.map(speedOf)));
    const table = formatTable(['Rank', 'Workload', 'vcycle', 'Fastest peer', 'Speed'], rows);
    return `${table}\n\n${meanOver(races)}: **${mean}**. vcycle is the faster on ${wins}, and the slower on ${races.length - wins}.`;
  },
};

export const workloadThreads: Suite<number> = {
  name: 'workload-threads',
  title: 'First solves on two threads',
  columns: ['Workload', '1 thread', '2 threads', 'Gain'],
  cases: eachWorkload((trial) => {
    const [one, two] = inTurns(
      trial.rounds,
      [() => solveOnce(trial), () => solveOnce(trial, 2)],
      ENOUGH_SECONDS,
    );
    const gain = one.seconds / two.seconds;
    return { rows: [[trial.name, time(one.seconds), time(two.seconds), times(gain)]], data: gain };
  }),
  summarise: (gains) => ({
    rows: [[meanOver(gains), '', '', times(geometricMean(gains))]],
    targets: [atLeast('Workloads: mean gain of a second thread', geometricMean(gains), 1.5)],
  }),
};

/** Undefined if every named method fails, or takes longer than `seconds`. */
function fastestNamed(trial: Trial, seconds: number): NamedMethod | undefined {
  let best: { method?: NamedMethod; seconds: number } = { seconds };
  for (const method of NAMED_METHODS) {
    try {
      const run = solveOnce(
        trial,
        1,
        method,
        best.seconds + OVERHEAD_SECONDS * Math.max(1, trial.scale),
      );
      if (run.seconds < best.seconds) best = { method, seconds: run.seconds };
    } catch {
      // It refused the matrix, failed on it or ran out of time.
    }
  }
  return best.method;
}

function compareChoice(trial: Trial): Outcome {
  const first = solveOnce(trial);
  const method = fastestNamed(trial, first.seconds);
  if (!method)
    return { rows: [[trial.name, methodOf(first), time(first.seconds), 'none is faster']] };
  const [automatic, named] = inTurns(
    trial.rounds,
    [() => solveOnce(trial), () => solveOnce(trial, 1, method)],
    ENOUGH_SECONDS,
  );
  const cost = automatic.seconds / named.seconds;
  return {
    rows: [
      [
        trial.name,
        methodOf(automatic),
        time(automatic.seconds),
        methodOf(named),
        time(named.seconds),
        times(cost),
      ],
    ],
    targets: [atMost(`${trial.name}: automatic against the best named method`, cost, 1.3)],
  };
}

export const workloadChoice: Suite = {
  name: 'workload-choice',
  title: 'The automatic choice against the best named method',
  columns: ['Workload', 'Automatic', 'Its time', 'Best named', 'Its time', 'Ratio'],
  cases: eachWorkload(compareChoice),
};

function compareFactors(trial: Trial): Outcome {
  const [ours, theirs] = inTurns(
    trial.rounds,
    [
      () => solveOnce(trial, 1, 'direct'),
      () => racePeers(filesOf(trial.name, trial.scale), ['CHOLMOD'])[0],
    ],
    ENOUGH_SECONDS,
  );
  const describe = (setup: number, nonzeros: unknown, flops: unknown) => [
    time(setup),
    ...[Number(nonzeros) / 1e6, Number(flops) / setup / 1e9].map((value) =>
      value ? digits(value, 2) : '',
    ),
  ];
  const { nonzeros, flops } = ours.method.iteration;
  return {
    rows: [
      [
        trial.name,
        ...describe(ours.setup, nonzeros, flops),
        ...describe(theirs.setup, theirs.nonzeros, theirs.flops),
      ],
    ],
  };
}

export const workloadFactors: Suite = {
  name: 'workload-factors',
  title: 'direct() against CHOLMOD, from ordering to factor',
  columns: [
    'Workload',
    'direct()',
    'Million entries',
    'Gflop/s',
    'CHOLMOD',
    'Million entries',
    'Gflop/s',
  ],
  cases: eachWorkload(compareFactors, { filter: ({ traits }) => traits.includes('definite') }),
};

const GROWTH = 10;

function compareScales(trial: Trial): Outcome {
  const [small] = inTurns(
    trial.rounds,
    [() => solveOnce({ ...trial, scale: trial.scale / GROWTH })],
    ENOUGH_SECONDS,
  );
  const large = solveOnce(trial);
  const growth = large.seconds / small.seconds;
  const target = atMost(`${trial.name}: time for ${GROWTH} times the unknowns`, growth, 15);
  return {
    rows: [
      [
        trial.name,
        count(large.unknowns),
        methodOf(large),
        large.iterations,
        times(large.heap),
        time(large.seconds),
        times(growth),
      ],
    ],
    targets: WORKLOADS[trial.name].traits.includes('planar') ? [] : [target],
  };
}

export const workloadGrowth: Suite = {
  name: 'workload-growth',
  title: 'First solves with ten times the unknowns',
  columns: ['Workload', 'Unknowns', 'Method', 'Steps', 'Heap', 'Time', 'Against a tenth'],
  onlyByName: true,
  cases: eachWorkload(compareScales, { defaultScale: GROWTH }),
};
