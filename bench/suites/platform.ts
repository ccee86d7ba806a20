import { execFileSync } from 'node:child_process';
import { findChromium, INSTALL_CHROMIUM } from '../../scripts/chromium.js';
import type { ChromiumJob } from '../jobs/chromium.js';
import type { MathjsJob } from '../jobs/mathjs.js';
import type { ReadJob } from '../jobs/read.js';
import type { SolveJob } from '../jobs/solve.js';
import { measure, median, scriptOf, timed } from '../measure.js';
import { INSTALL_PEERS } from '../peers.js';
import { labelOf, mapProblems, type ProblemName, type Shape, square } from '../problems.js';
import { atLeast, atMost, memory, onCores, time, times } from '../report.js';
import type { Outcome, Suite } from '../suite.js';

interface ScriptRun {
  value: string;
  seconds: number;
}

function timeScript(name: string, ...args: string[]): Promise<ScriptRun> {
  // Settings such as NODE_EXTRA_CA_CERTS slow every start, which would flatter the ratio.
  const options = { encoding: 'utf8', env: {} } as const;
  return timed(() => execFileSync(process.execPath, [scriptOf(name), ...args], options));
}

async function timeStart(kind: string, repeats: number): Promise<Outcome> {
  const runs: Record<string, ScriptRun[]> = { empty: [], small: [] };
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [name, list] of Object.entries(runs)) list.push(await timeScript(name, kind));
  }
  const [empty, small] = Object.values(runs).map((list) => median(list.map((run) => run.seconds)));
  const workers = runs.small[0].value.split('worker').length - 1;
  const label = `1,000 unknowns as a ${kind}`;
  return {
    rows: [[label, time(small), time(empty), times(small / empty), workers]],
    targets: [
      atMost(`${label}: whole script against an empty one`, small / empty, 1.4),
      atMost(`${label}: workers started`, workers, 0),
    ],
  };
}

export const startup: Suite = {
  name: 'startup',
  title: 'Start-up',
  columns: ['Script', 'Import and solve', 'Empty script', 'Ratio', 'Workers'],
  cases: (pick) => ({
    grid: () => timeStart('grid', pick(21, 3)),
    matrix: () => timeStart('matrix', pick(21, 3)),
  }),
};

function compareChromium(shape: Shape, threads: number, reusesOut?: boolean): Outcome {
  const label = `${labelOf('poisson', shape, reusesOut)}, ${onCores(threads)}`;
  const node = measure<SolveJob>('solve', {
    problem: 'poisson',
    size: shape,
    threads,
    reusesOut,
  }).seconds;
  if (!findChromium()) {
    return { rows: [[label, time(node)]], notes: [`To time Chromium: ${INSTALL_CHROMIUM}`] };
  }
  const { first, seconds, version } = measure<ChromiumJob>('chromium', {
    shape,
    threads,
    reusesOut,
  });
  return {
    rows: [[label, time(node), time(seconds), times(seconds / node), time(first)]],
    targets: [atMost(`${label}: Chromium's time against Node's`, seconds / node, 1.3)],
    notes: [`Chromium ${version}, on the main thread of an isolated page.`],
  };
}

export const chromium: Suite = {
  name: 'chromium',
  title: 'Chromium against Node',
  columns: ['Problem', 'Node', 'Chromium', 'Ratio', 'First solve in Chromium'],
  cases(pick) {
    const shape = pick([1023, 1023], [127, 127]);
    return {
      one: () => compareChromium(shape, 1),
      two: () => compareChromium(shape, 2),
      outOne: () => compareChromium(shape, 1, true),
      outTwo: () => compareChromium(shape, 2, true),
    };
  },
};

function compareMathjs(problem: ProblemName, shape: Shape): Outcome {
  const label = labelOf(problem, shape);
  const ours = measure<SolveJob>('solve', { problem, size: shape, threads: 1 });
  const { seconds, version } = measure<MathjsJob>('mathjs', { shape });
  return {
    rows: [
      [label, time(ours.first), time(ours.seconds), time(seconds), times(seconds / ours.seconds)],
    ],
    targets: [atLeast(`${label}: times mathjs's speed`, seconds / ours.seconds, 100)],
    notes: [`mathjs ${version}, one run of \`lusolve(A, b, 1, 0.001)\`.`],
  };
}

export const mathjs: Suite = {
  name: 'mathjs',
  title: "Against mathjs's sparse LU, on one thread",
  columns: ['Problem', 'First solve', 'Warm', 'mathjs', 'Ratio'],
  cases: (pick) =>
    mapProblems({ poisson2d: ['matrix', pick([255, 255], [31, 31])] }, compareMathjs),
};

function compareReaders(problem: ProblemName, size: Shape, name: string): Outcome {
  const { seconds, bytes, scipy } = measure<ReadJob>('read', { problem, size });
  const row = [`Values as ${name}`, memory(bytes), time(seconds)];
  if (!scipy) return { rows: [row], notes: [`To compare with SciPy: ${INSTALL_PEERS}`] };
  const ratio = scipy.seconds / seconds;
  return {
    rows: [[...row, time(scipy.seconds), times(ratio)]],
    targets: [atLeast(`Matrix Market, ${name}: times SciPy's speed`, ratio, 0.5)],
    notes: [
      `SciPy ${scipy.version}, \`mmread\` on one thread. It returns triplets, and vcycle rows.`,
    ],
  };
}

export const reading: Suite = {
  name: 'reading',
  title: 'Reading Matrix Market',
  columns: ['File', 'Size', 'vcycle', 'SciPy', 'Ratio'],
  cases: (pick) =>
    mapProblems(
      {
        integers: ['poisson', pick([1023, 1023], [127, 127])],
        decimals: ['lognormal', square(pick(511, 63))],
      },
      compareReaders,
    ),
};
