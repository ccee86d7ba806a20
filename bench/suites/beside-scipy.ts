// Sparse algebra, many right-hand sides, and the problems other than a real A x = b.
import type { AlgebraJob } from '../jobs/algebra.js';
import type { ManyJob } from '../jobs/many.js';
import type { OtherProblem, OtherProblemJob } from '../jobs/other-problems.js';
import { fastest, runProcess } from '../measure.js';
import { hasPeers, INSTALL_PEERS, runPython } from '../peers.js';
import { atLeast, atMost, count, time, times } from '../report.js';
import type { Case, Outcome, Suite } from '../suite.js';
import { filesOf } from '../workloads/catalog.js';

const QUICK_SCALE = 0.02;
const SIDES = 16;
/** A longer run is not repeated. */
const LONG_SECONDS = 2;
const PATIENCE_SECONDS = 25;
/** More than Python takes to build a problem. */
const START_SECONDS = 3;

interface PeerRun {
  seconds: number;
  error: number;
  values?: number[];
}

function inScipy<Report>(settings: object): Report {
  return JSON.parse(runPython('jobs/beside_scipy.py', JSON.stringify(settings)));
}

function withPeers(run: () => Outcome): Case {
  return () => (hasPeers() ? run() : { notes: [`To install SciPy: ${INSTALL_PEERS}`] });
}

const SCIPY_CALLS = {
  add: 'coo_array(…).tocsr()',
  addBlock: 'coo_array(…).tocsr()',
  plus: 'A + 2 * B',
  scaled: '2 * A',
  times: '(A @ B).sort_indices()',
  transposed: 'A.T.tocsr()',
  submatrix: 'A[kept][:, kept]',
  fromBlocks: 'block_array(…)',
};
type Call = keyof typeof SCIPY_CALLS;

function compareAlgebra(side: number): Outcome {
  const { added, nonzeros, seconds } = runProcess<AlgebraJob>('algebra', { side });
  const theirs = inScipy<Record<Call, number>>({ kind: 'algebra', side });
  const calls = Object.keys(SCIPY_CALLS) as Call[];
  const rates = [seconds.add, seconds.addBlock].map((taken) => added / taken / 1e6);
  return {
    rows: calls.map((call) => [
      `\`${call}\``,
      time(seconds[call]),
      `\`${SCIPY_CALLS[call]}\``,
      time(theirs[call]),
      times(theirs[call] / seconds[call]),
    ]),
    targets: calls.map((call, k) =>
      k < rates.length
        ? atLeast(`${call}: million entries a second`, rates[k], 20)
        : atLeast(`${call}: times SciPy's speed`, theirs[call] / seconds[call], 1),
    ),
    notes: [
      `Trilinear elements on ${side}³ nodes add ${count(added)} entries, which sum to ${count(nonzeros)}. The builder takes ` +
        `${rates[0].toFixed(0)} million a second one by one, and ${rates[1].toFixed(0)} million in blocks, with \`build\` included. ` +
        'Each time is the best of five.',
    ],
  };
}

export const algebra: Suite = {
  name: 'algebra',
  title: 'Assembly and sparse algebra against SciPy',
  columns: ['Call', 'vcycle', 'In SciPy', 'Its time', 'Speed'],
  cases: (pick) => ({ cube: withPeers(() => compareAlgebra(pick(42, 10))) }),
};

function compareSides(name: string, scale: number): Outcome {
  const { unknowns, setup, one, many } = runProcess<ManyJob>('many', {
    stem: filesOf(name, scale),
    count: SIDES,
  });
  return {
    rows: [
      [
        name,
        count(unknowns),
        time(setup),
        time(one),
        time(many),
        times(many / one),
        times((setup + many) / (setup + one)),
      ],
    ],
    targets: [atMost(`${name}: ${SIDES} right-hand sides against one`, many / one, 4)],
  };
}

export const manySides: Suite = {
  name: 'many',
  title: 'solveMany over a factorisation',
  columns: [
    'Workload',
    'Unknowns',
    'Setup',
    'One',
    `${SIDES} together`,
    'Ratio',
    'Ratio with the setup',
  ],
  cases: (pick) =>
    Object.fromEntries(
      ['surface-poisson', 'plate'].map((name) => [
        name,
        withPeers(() => compareSides(name, pick(1, QUICK_SCALE))),
      ]),
    ),
};

function ours(problem: OtherProblem) {
  const run = () => runProcess<OtherProblemJob>('other-problems', problem);
  const first = run();
  return first.seconds > LONG_SECONDS ? first : fastest([first, run(), run()]);
}

/** SciPy runs once, and is stopped when it has clearly lost. */
function race(label: string, call: string, problem: OtherProblem, goal?: number) {
  const found = ours(problem);
  const limit = Math.max(PATIENCE_SECONDS, 1.5 * (goal ?? 1) * found.seconds);
  const theirs = inScipy<PeerRun | null>({ ...problem, limit: limit + START_SECONDS });
  const values = theirs?.values ?? [];
  const differs = (value: number, k: number) =>
    !(Math.abs(value - (found.values ?? [])[k]) < 1e-6 * values[9]);
  if (!(found.error < 1e-6) || values.some(differs))
    throw new Error(`${label}: the answer is wrong`);
  const seconds = theirs?.seconds ?? limit;
  const over = theirs ? '' : '> ';
  const row = [
    ...[
      label,
      count(found.unknowns),
      found.method,
      time(found.seconds),
      found.error.toExponential(0),
    ],
    ...[
      `\`${call}\``,
      over + time(seconds),
      theirs?.error.toExponential(0) ?? 'stopped',
      over + times(seconds / found.seconds),
    ],
  ];
  const targets = goal
    ? [atLeast(`${label}: times the speed of ${call}`, seconds / found.seconds, goal)]
    : [];
  return { rows: [row], targets, seconds: found.seconds };
}

function compareComplex(side: number): Outcome {
  const { rows, seconds } = race('Damped Helmholtz', 'spsolve', {
    kind: 'helmholtz',
    side,
    loss: 0.05,
  });
  const real = ours({ kind: 'helmholtz', side, loss: 0 }).seconds;
  return {
    rows,
    targets: [atMost('Damped Helmholtz against the real one', seconds / real, 3.5)],
    notes: [
      `Without its damping, the real system takes ${time(real)}, so the complex one costs ${times(seconds / real)}.`,
    ],
  };
}

export const otherProblems: Suite = {
  name: 'other-problems',
  title: 'Complex systems, least squares and eigenpairs against SciPy',
  columns: [
    'Problem',
    'Unknowns',
    'Method',
    'vcycle',
    'Error',
    'SciPy',
    'Its time',
    'Its error',
    'Speed',
  ],
  cases: (pick) => ({
    complex: withPeers(() => compareComplex(pick(400, 40))),
    'least-squares': withPeers(() =>
      race('An image from its gradients', 'lsmr', { kind: 'gradients', side: pick(1000, 60) }, 10),
    ),
    ...Object.fromEntries(
      ['surface-poisson', 'cantilever'].map((name) => [
        `modes-${name}`,
        withPeers(() =>
          race(
            `Ten modes of ${name}`,
            'eigsh',
            { kind: 'modes', stem: filesOf(name, pick(1, QUICK_SCALE)) },
            2,
          ),
        ),
      ]),
    ),
  }),
};
