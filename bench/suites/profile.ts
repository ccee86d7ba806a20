import type { ProfileRow } from '../../src/runtime/profile.js';
import type { ProfileJob } from '../jobs/profile.js';
import { measureBandwidth } from '../machine.js';
import { measure, once } from '../measure.js';
import { labelOf, largeProblems, mapProblems, type ProblemName, type Shape } from '../problems.js';
import { atMost, digits, memory, time, times } from '../report.js';
import type { Outcome, Suite } from '../suite.js';

/** Kernels that take a smaller share of the time are summed in one row. */
const LEAST_SHARE = 0.03;

function weighHeap(problem: ProblemName, size: Shape, name: string): Outcome {
  const label = labelOf(problem, size);
  const {
    unknowns,
    peak,
    reserved,
    matrixBytes: csrBytes,
  } = measure<ProfileJob>('profile', { problem, size });
  const row = [label, memory(peak), memory(reserved), digits(peak / unknowns)];
  const targets = [];
  if (name === 'poisson2d')
    targets.push(atMost(`${label}: heap bytes per unknown`, peak / unknowns, 40));
  if (csrBytes) {
    row.push(times(peak / csrBytes));
    targets.push(atMost(`${label}: peak heap against the CSR arrays`, peak / csrBytes, 5));
  }
  return { rows: [row], targets };
}

export const heap: Suite = {
  name: 'heap',
  title: 'Heap',
  columns: ['Problem', 'Peak in use', 'Grown to', 'Bytes per unknown', 'Against the CSR arrays'],
  cases: (pick) => mapProblems(largeProblems(pick), weighHeap),
};

function breakDown(problem: ProblemName, size: Shape): Outcome {
  const bandwidth = once(['bandwidth'], measureBandwidth);
  const { seconds, kernels } = measure<ProfileJob>('profile', { problem, size });
  const share = (milliseconds: number) => milliseconds / 1000 / seconds;
  const percent = (fraction: number) => `${Math.round(100 * fraction)}%`;
  const row = ({
    stage = '',
    kernel,
    calls,
    milliseconds,
    bytes = 0,
  }: Partial<ProfileRow> & { milliseconds: number }) => {
    const rate = (1000 * bytes) / milliseconds;
    const traffic = bytes ? [memory(bytes), digits(rate / 1e9), percent(rate / bandwidth)] : [];
    return [
      '',
      stage,
      kernel,
      calls,
      time(milliseconds / 1000),
      percent(share(milliseconds)),
      ...traffic,
    ];
  };
  const sum = (some: ProfileRow[]) =>
    some.reduce((total, kernel) => total + kernel.milliseconds, 0);
  const large = kernels.filter((kernel) => share(kernel.milliseconds) >= LEAST_SHARE);
  const rows = [
    ...large.toSorted((a, b) => b.milliseconds - a.milliseconds),
    { kernel: 'other kernels', milliseconds: sum(kernels) - sum(large) },
    { kernel: 'copies, JavaScript, serial calls', milliseconds: 1000 * seconds - sum(kernels) },
  ].map(row);
  return {
    rows: [[labelOf(problem, size), '', '', '', time(seconds)], ...rows],
    notes: [
      `One thread copies ${digits(bandwidth / 1e9)} GB/s through main memory, reads and writes ` +
        'counted. A kernel whose arrays fit in a cache can pass that.',
    ],
    data: { bandwidth, seconds, kernels },
  };
}

export const breakdown: Suite = {
  name: 'breakdown',
  title: 'Where the time goes, on one thread',
  columns: [
    'Problem',
    'Stage',
    'Kernel',
    'Calls',
    'Time',
    'Share',
    'Moved',
    'GB/s',
    'Of bandwidth',
  ],
  cases: (pick) => mapProblems(largeProblems(pick), breakDown),
};
