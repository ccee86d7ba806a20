// `accelerate` with no options, against its rivals. Calls are counted, so no process is needed.
import { type AccelerateOptions, accelerate, anderson, nesterov, plain } from '../../src/index.js';
import { createMap, MAP_NAMES } from '../maps/index.js';
import type { FixedPointMap, Vector } from '../maps/map.js';
import { squarem } from '../maps/squarem.js';
import { geometricMean, median } from '../measure.js';
import { atLeast, atMost, count, digits, times } from '../report.js';
import type { Outcome, Suite } from '../suite.js';

const TOLERANCE = 1e-8;
const MOST_CALLS = 30_000;

type Found = { x: Vector; calls: number } | undefined;

function run({ step, x0 }: FixedPointMap, options: AccelerateOptions = {}): Found {
  const result = accelerate(step, x0, {
    ...options,
    maxIterations: MOST_CALLS,
    onFailure: 'return',
  });
  return result.converged ? result : undefined;
}

/** Whether a run ended, and at a fixed point as good as the plain iteration's. */
function isNoWorse({ objective }: FixedPointMap, found: Found, usual: Found): boolean {
  if (!found || !usual || !objective) return Boolean(found) || !usual;
  const level = objective(usual.x);
  return objective(found.x) <= level + 1e-6 * Math.abs(level);
}

const seedsUpTo = (last: number) => Array.from({ length: last }, (_, at) => at + 1);

function compareCalls(name: string, seeds: number): Outcome<number> {
  const trials = seedsUpTo(seeds).map((seed) => {
    const map = createMap(name, seed);
    const usual = run(map, { accelerator: plain() });
    const others = [nesterov(), anderson()].map((accelerator) => run(map, { accelerator }));
    return [usual, ...others, squarem(map, TOLERANCE, MOST_CALLS), run(map)].map((found) =>
      found && isNoWorse(map, found, usual) ? found.calls : Infinity,
    );
  });
  const calls = trials[0].map((_, method) => median(trials.map((trial) => trial[method])));
  const [usual, , byAnderson, bySquarem, ours] = calls;
  const ratio = ours / Math.min(byAnderson, bySquarem);
  const cells = calls.map((value) => (value < Infinity ? count(value) : ''));
  return {
    rows: [[name, createMap(name, 1).x0.length, ...cells, times(ratio)]],
    targets: [
      atMost(`${name}: calls against the better rival's`, ratio, 2),
      atMost(`${name}: calls against the plain iteration's`, ours / usual, 1),
    ],
    data: ratio,
  };
}

export const maps: Suite<number> = {
  name: 'maps',
  title: 'Calls of a fixed-point map, to 1e-8',
  columns: ['Map', 'Unknowns', 'Plain', 'Nesterov', 'Anderson', 'SQUAREM', 'Default', 'Ratio'],
  cases: (pick) =>
    Object.fromEntries(
      MAP_NAMES.map((name) => [caseName(name), () => compareCalls(name, pick(5, 1))]),
    ),
  summarise: (ratios) => ({
    rows: [['Geometric mean', '', '', '', '', '', '', times(geometricMean(ratios))]],
    targets: [atMost("Maps: mean calls against the better rival's", geometricMean(ratios), 1)],
  }),
};

function caseName(name: string): string {
  return (
    name
      .toLowerCase()
      .match(/[a-z']+/g)
      ?.join('-')
      .replaceAll("'", '') ?? name
  );
}

function compareEnds(name: string, starts: number): Outcome {
  const tallies = [0, 0, 0, 0];
  for (const seed of seedsUpTo(starts)) {
    const map = createMap(name, seed);
    const usual = run(map, { accelerator: plain() });
    const ends = [
      run(map, { accelerator: anderson() }),
      squarem(map, TOLERANCE, MOST_CALLS),
      run(map),
      run(map, { objective: map.objective }),
    ];
    ends.forEach((found, method) => {
      tallies[method] += Number(isNoWorse(map, found, usual));
    });
  }
  return {
    rows: [[name, ...tallies]],
    targets: [
      atLeast(`${name}: percent of starts that end no worse`, (100 * tallies[2]) / starts, 99),
    ],
  };
}

export const mapStarts: Suite = {
  name: 'map-starts',
  title: 'Random starts that end no worse than the plain iteration',
  columns: ['Map', 'Anderson', 'SQUAREM', 'Default', 'With `objective`'],
  onlyByName: true,
  cases: (pick) =>
    Object.fromEntries(
      MAP_NAMES.filter((name) => createMap(name, 1).objective).map((name) => [
        caseName(name),
        () => compareEnds(name, pick(100, 2)),
      ]),
    ),
};

/** Microseconds a call, for a step that itself costs next to nothing, once V8 has compiled it all. */
function overhead(size: number, options: AccelerateOptions): number {
  const step = (x: Vector, next: Vector) => {
    for (let i = 0; i < size; i++)
      next[i] = x[i] + (0.001 + i / size) * (1 - x[i] * (1 + 0.1 * x[i]));
  };
  const batch = () => {
    const start = performance.now();
    let calls = 0;
    while (performance.now() - start < 100)
      calls += accelerate(step, new Float64Array(size), options).calls;
    return (1000 * (performance.now() - start)) / calls;
  };
  return Math.min(...seedsUpTo(4).map(batch));
}

export const mapOverhead: Suite = {
  name: 'map-overhead',
  title: 'The time that accelerate takes for each call',
  columns: ['Unknowns', 'Default', '`nesterov()`'],
  cases: (pick) =>
    Object.fromEntries(
      [3, pick(10_000, 100)].map((size) => [
        String(size),
        () => {
          const costs = [{}, { accelerator: nesterov() }].map((options) => overhead(size, options));
          return {
            rows: [[count(size), ...costs.map((cost) => `${digits(cost, 2)} µs`)]],
            targets:
              size === 3 ? [atMost('accelerate: µs a call at three unknowns', costs[0], 5)] : [],
          };
        },
      ]),
    ),
};
