// Its cases have tables of their own, so they return them as notes.
import {
  COUNTED_RANKS,
  type Links,
  type MethodCosts,
  MOST_RANKS,
  overtakesAt,
  predictSeconds,
} from '../cluster-model.js';
import { INSTALL_HYPRE } from '../hypre.js';
import type { HypreJob } from '../jobs/hypre.js';
import type { LatencyJob } from '../jobs/mpi-latency.js';
import type { MpiSolveJob } from '../jobs/mpi-solve.js';
import type { IterationName, MpiStepsJob, Rival } from '../jobs/mpi-steps.js';
import { measure } from '../measure.js';
import { findLauncher, INSTALL_MPI, measureOnRanks } from '../mpirun.js';
import { cube, labelOf, type Shape } from '../problems.js';
import { atLeast, digits, formatTable, memory, time, times } from '../report.js';
import type { Outcome, Row, Suite } from '../suite.js';
import { PFMG } from './hypre.js';

const ITERATIONS: [IterationName, string][] = [
  ['default', 'Default multigrid'],
  ['v11', 'Jacobi V(1,1)'],
  ['jacobi', 'Jacobi alone'],
];
const ACCELERATORS: Record<string, Rival> = {
  Plain: ['plain'],
  'Nesterov, spectrum given': ['nesterov', true],
  'Chebyshev, spectrum given': ['chebyshev', true],
  Nesterov: ['nesterov'],
  Chebyshev: ['chebyshev'],
  CG: ['cg'],
  GMRES: ['gmres'],
  BiCGStab: ['bicgstab'],
  Anderson: ['anderson'],
};
const RIVALS: Rival[] = [['nesterov', true], ['cg']];
/** Assumed, not measured: what a network adds to each message, in seconds, and its bytes a second. */
const NETWORKS = [
  { latency: 2e-6, bandwidth: 12.5e9 },
  { latency: 30e-6, bandwidth: 1.25e9 },
];

const microseconds = (seconds: number) => `${digits(1e6 * seconds)} µs`;

function speed(shape: Shape): Outcome {
  const label = labelOf('poisson', shape);
  const ours = [1, 2].map((ranks) =>
    measureOnRanks<MpiSolveJob>(ranks, 'mpi-solve', { shape, repeats: 3 }),
  );
  const parameters = { problem: 'poisson' as const, size: shape, ranks: [2], configurations: PFMG };
  const [theirs] = measure<HypreJob>('hypre', parameters);
  const [one, two] = ours.map(({ seconds }) => seconds);
  const row = (
    name: string,
    ranks: number,
    { first, seconds, iterations }: { first?: number; seconds: number; iterations: number },
  ) => [name, ranks, first && time(first), time(seconds), iterations, times(one / seconds)];
  const rows = ours.map((run, at) => row('vcycle', at + 1, run));
  if (theirs) rows.push(row(`hypre ${theirs.version} (${theirs.configuration})`, 2, theirs));
  const columns = [label, 'Ranks', 'First solve', 'Warm', 'Iterations', 'Speed'];
  return {
    notes: [
      formatTable(columns, rows),
      ...(theirs ? [] : [`To compare with hypre: ${INSTALL_HYPRE}`]),
    ],
    targets: [atLeast(`${label}: gain of a second MPI rank`, one / two, 1.6)],
  };
}

function large(shape: Shape): Outcome {
  const label = labelOf('poisson', shape);
  const run = measureOnRanks<MpiSolveJob>(2, 'mpi-solve', { shape, repeats: 1, weighs: true });
  const unknowns = (shape[0] * shape[1] * shape[2]).toLocaleString('en-US');
  const gibibytes = run.heap / 2 ** 30;
  const row = [label, unknowns, 2, `${digits(gibibytes)} GiB`, run.iterations, time(run.seconds)];
  return {
    notes: [
      formatTable(['Problem', 'Unknowns', 'Ranks', 'Heaps in all', 'Iterations', 'Time'], [row]),
    ],
    targets: [atLeast(`${label} on two MPI ranks: GiB of heap in all`, gibibytes, 4)],
  };
}

function traffic(slab: Shape): Outcome {
  const parameters = {
    slab,
    iteration: 'v11' as const,
    accelerators: Object.values(ACCELERATORS),
    repeats: 1,
  };
  const steps = measureOnRanks<MpiStepsJob>(COUNTED_RANKS, 'mpi-steps', parameters);
  const rows = Object.keys(ACCELERATORS).map((name, at) => {
    const { iterations, globalSums, exchanges, messages, bytes } = steps[at];
    return [
      name,
      iterations,
      ...[globalSums, exchanges, messages, bytes / 1000].map((value) => digits(value)),
    ];
  });
  const columns = ['Accelerator', 'Iterations', 'Global sums', 'Exchanges', 'Messages', 'kB sent'];
  const note =
    `Per iteration, on the busiest of ${COUNTED_RANKS} ranks with ${slab.join('×')} unknowns each. ` +
    `A solve also takes ${steps[0].fixedSums} global sums that belong to no iteration.`;
  return { notes: [formatTable(columns, rows), note] };
}

function latency({ sum, exchange, perByte }: Links): Outcome {
  const rows = [
    ['Global sum of one number', microseconds(sum)],
    ['Exchange of 8 bytes', microseconds(exchange)],
    ['Exchange of 256 KiB, each way', `${memory(1 / perByte)}/s`],
  ];
  return { notes: [formatTable(['Between two ranks on one machine', 'Measured'], rows)] };
}

/** Nesterov and CG, with their counts from several ranks and their work from one. */
function rivalsFor(slab: Shape, iteration: IterationName, repeats: number): MethodCosts[] {
  const parameters = { slab, iteration, accelerators: RIVALS };
  const counted = measureOnRanks<MpiStepsJob>(COUNTED_RANKS, 'mpi-steps', {
    ...parameters,
    repeats: 1,
  });
  const alone = measureOnRanks<MpiStepsJob>(1, 'mpi-steps', { ...parameters, repeats });
  const hasLevels = iteration !== 'jacobi';
  return counted.map((counts, at) => ({ ...counts, seconds: alone[at].seconds, hasLevels }));
}

function model(slabs: Shape[], local: Links, repeats: number): Outcome {
  const sizes = [COUNTED_RANKS, 100, MOST_RANKS];
  const [inputs, predictions]: Row[][] = [[], []];
  for (const [iteration, title] of ITERATIONS) {
    for (const slab of slabs) {
      const rivals = rivalsFor(slab, iteration, iteration === 'jacobi' ? 3 : repeats);
      const both = (show: (one: MethodCosts) => string | number) => rivals.map(show).join(' / ');
      inputs.push([
        ...[title, slab.join('×'), both((one) => one.iterations)],
        both((one) => digits(1e6 * one.seconds)),
        ...(['globalSums', 'exchanges'] as const).map((key) => both((one) => digits(one[key]))),
        both((one) => digits(one.bytes / 1000)),
      ]);
      for (const { latency, bandwidth } of NETWORKS) {
        const links = {
          sum: local.sum + latency,
          exchange: local.exchange + latency,
          perByte: Math.max(local.perByte, 1 / bandwidth),
        };
        const ratios = sizes.map((ranks) => {
          const [nesterov, cg] = rivals.map((one) => predictSeconds(one, links, ranks));
          return times(cg / nesterov);
        });
        const from = overtakesAt(rivals[0], rivals[1], links)?.toLocaleString('en-US') ?? 'never';
        predictions.push([title, slab.join('×'), microseconds(latency), ...ratios, from]);
      }
    }
  }
  const measured = ['Iterations', 'w, µs', 'S', 'E', 'B, kB'];
  const predicted = [
    ...sizes.map((ranks) => `${ranks.toLocaleString('en-US')} ranks`),
    'Ahead from',
  ];
  return {
    notes: [
      'Measured, for Nesterov / CG:',
      formatTable(['Iteration', 'Slab', ...measured], inputs),
      "**Predicted**, not measured: CG's time over Nesterov's, and the ranks from which Nesterov is ahead.",
      formatTable(['Iteration', 'Slab', 'Network', ...predicted], predictions),
    ],
  };
}

export const mpi: Suite = {
  name: 'mpi',
  title: 'MPI',
  cases(pick) {
    const slabs = pick(
      [
        [31, 31, 16],
        [63, 63, 64],
      ],
      [[15, 15, 8]],
    );
    const links = () => measureOnRanks<LatencyJob>(2, 'mpi-latency', { count: pick(4000, 40) });
    const cases = {
      speed: () => speed(cube(pick(255, 31))),
      large: () => large(cube(pick(559, 47))),
      traffic: () => traffic(slabs[slabs.length - 1]),
      latency: () => latency(links()),
      model: () => model(slabs, links(), pick(100, 3)),
    };
    const missing = { notes: [`To measure MPI: ${INSTALL_MPI}`] };
    return Object.fromEntries(
      Object.entries(cases).map(([name, run]) => [name, () => (findLauncher() ? run() : missing)]),
    );
  },
};
