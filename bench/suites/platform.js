import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { findChromium, INSTALL_CHROMIUM } from '../../build/scripts/chromium.js';
import { measure, measureSolve, median, timed } from '../measure.js';
import { labelOf, mapProblems } from '../problems.js';
import { atLeast, atMost, memory, onCores, time, times } from '../report.js';

function timeScript(name, ...args) {
  const script = fileURLToPath(new URL(`../jobs/${name}.js`, import.meta.url));
  // Settings such as NODE_EXTRA_CA_CERTS slow every start, which would flatter the ratio.
  const options = { encoding: 'utf8', env: {} };
  return timed(() => execFileSync(process.execPath, [script, ...args], options));
}

async function timeStart(kind, repeats) {
  const runs = { empty: [], small: [] };
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [name, list] of Object.entries(runs)) list.push(await timeScript(name, kind));
  }
  const [empty, small] = Object.values(runs).map((list) => median(list.map((run) => run.seconds)));
  const workers = runs.small[0].value.split('worker').length - 1;
  const label = `1,000 unknowns as a ${kind}`;
  return {
    rows: [[label, time(small), time(empty), times(small / empty), workers]],
    targets: [
      atMost(`${label}: whole script against an empty one`, small / empty, 2.5),
      atMost(`${label}: workers started`, workers, 0),
    ],
  };
}

export const startup = {
  name: 'startup',
  title: 'Start-up',
  columns: ['Script', 'Import and solve', 'Empty script', 'Ratio', 'Workers'],
  cases: (pick) => ({
    grid: () => timeStart('grid', pick(21, 3)),
    matrix: () => timeStart('matrix', pick(21, 3)),
  }),
};

function compareChromium(shape, threads, reusesOut) {
  const label = `${labelOf('poisson', shape, reusesOut)}, ${onCores(threads)}`;
  const node = measureSolve('poisson', shape, threads, reusesOut).seconds;
  if (!findChromium()) {
    return { rows: [[label, time(node)]], notes: [`To time Chromium: ${INSTALL_CHROMIUM}`] };
  }
  const { first, seconds, version } = measure('chromium', { shape, threads, reusesOut });
  return {
    rows: [[label, time(node), time(seconds), times(seconds / node), time(first)]],
    targets: [atMost(`${label}: Chromium's time against Node's`, seconds / node, 1.3)],
    notes: [`Chromium ${version}, on the main thread of an isolated page.`],
  };
}

export const chromium = {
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

function compareMathjs(problem, shape) {
  const label = labelOf(problem, shape);
  const ours = measureSolve(problem, shape, 1);
  const { seconds, version } = measure('mathjs', { shape });
  return {
    rows: [
      [label, time(ours.first), time(ours.seconds), time(seconds), times(seconds / ours.seconds)],
    ],
    targets: [atLeast(`${label}: times mathjs's speed`, seconds / ours.seconds, 100)],
    notes: [`mathjs ${version}, one run of \`lusolve(A, b, 1, 0.001)\`.`],
  };
}

export const mathjs = {
  name: 'mathjs',
  title: "Against mathjs's sparse LU, on one thread",
  columns: ['Problem', 'First solve', 'Warm', 'mathjs', 'Ratio'],
  cases: (pick) =>
    mapProblems({ poisson2d: ['matrix', pick([255, 255], [31, 31])] }, compareMathjs),
};

function compareReaders(problem, size, name) {
  const { seconds, bytes, scipy } = measure('read', { problem, size });
  const row = [`Values as ${name}`, memory(bytes), time(seconds)];
  if (!scipy) return { rows: [row], notes: ['To compare with SciPy: pip install "scipy>=1.12"'] };
  const ratio = scipy.seconds / seconds;
  return {
    rows: [[...row, time(scipy.seconds), times(ratio)]],
    targets: [atLeast(`Matrix Market, ${name}: times SciPy's speed`, ratio, 0.5)],
    notes: [
      `SciPy ${scipy.version}, \`mmread\` on one thread. It returns triplets, and vcycle rows.`,
    ],
  };
}

export const reading = {
  name: 'reading',
  title: 'Reading Matrix Market',
  columns: ['File', 'Size', 'vcycle', 'SciPy', 'Ratio'],
  cases: (pick) =>
    mapProblems(
      {
        integers: ['poisson', pick([1023, 1023], [127, 127])],
        decimals: ['lognormal', pick(511, 63)],
      },
      compareReaders,
    ),
};
