// Several accelerators on one problem, by iteration and by time.
import type { Iteration, Solver } from 'vcycle';
import { COLOURS, DASH, decades, drawFigure, type Key, Plot } from '../support/drawing.js';
import { fixed } from '../support/numbers.js';
import {
  ACCELERATORS,
  type AcceleratorName,
  type Problem,
  rightHandSide,
  type Spectrum,
  TOLERANCE,
  withSolver,
} from '../support/runs.js';
import type { Exhibit, Illustration } from '../support/section.js';

/** The curves run past the tolerance, so that the factor has time to settle. */
const LAST_RESIDUAL = 1e-12;

export interface Entry {
  iteration: Iteration;
  spectrum: Spectrum;
}

export interface Run extends Key {
  history: number[];
  /** Milliseconds from the start to each iteration. */
  times: number[];
  /** These two are to the tolerance. */
  iterations: number;
  milliseconds: number;
}

export interface Race {
  title: string;
  runs: Record<string, Run>;
}

/** Every entrant that a race may have. Each but the last two is named after its accelerator. */
const ENTRANTS: Record<string, Key & { accelerator?: AcceleratorName }> = {
  plain: { label: 'plain', colour: COLOURS.grey },
  nesterov: { label: 'Nesterov', colour: COLOURS.blue },
  chebyshev: { label: 'Chebyshev', colour: COLOURS.green },
  cg: { label: 'CG', colour: COLOURS.red },
  gmres: { label: 'GMRES', colour: COLOURS.orange },
  nesterovThreeGrid: {
    label: 'Nesterov, three-grid bounds',
    colour: COLOURS.blue,
    dash: DASH,
    accelerator: 'nesterov',
  },
  chebyshevThreeGrid: {
    label: 'Chebyshev, three-grid bounds',
    colour: COLOURS.green,
    dash: DASH,
    accelerator: 'chebyshev',
  },
};

/**
 * Runs each entrant, given by name. They take turns, so that a slow
 * spell of the machine hits all alike, and each keeps its best time for every iteration.
 */
export async function race(
  title: string,
  A: Problem,
  entrants: Record<string, Entry>,
  repeats: number,
): Promise<Race> {
  const b = rightHandSide(A);
  const out = new Float64Array(A.size);
  const best: Record<string, ReturnType<typeof timeSolve>> = {};
  for (let round = 0; round < repeats; round++) {
    for (const [name, { iteration, spectrum }] of Object.entries(entrants)) {
      const accelerator =
        ACCELERATORS[ENTRANTS[name].accelerator ?? (name as AcceleratorName)](spectrum);
      const { history, durations } = await withSolver(A, { iteration, accelerator }, (solver) => {
        // The first solve compiles the kernels and touches fresh memory.
        if (round === 0) timeSolve(solver, b, out);
        return timeSolve(solver, b, out);
      });
      const shortest = durations.map((duration, k) =>
        Math.min(duration, best[name]?.durations[k] ?? Infinity),
      );
      best[name] = { history, durations: shortest };
    }
  }
  const runs = Object.entries(best).map(([name, { history, durations }]) => {
    const times = [0];
    for (const duration of durations) times.push(times[times.length - 1] + duration);
    const iterations = history.findIndex((residual) => residual <= TOLERANCE);
    return [
      name,
      { ...ENTRANTS[name], history, times, iterations, milliseconds: times[iterations] },
    ];
  });
  return { title, runs: Object.fromEntries(runs) };
}

function timeSolve(solver: Solver, b: Float64Array, out: Float64Array) {
  const clock = [performance.now()];
  const onIteration = () => clock.push(performance.now());
  const { history } = solver.solve(b, { tolerance: LAST_RESIDUAL, out, onIteration });
  return { history, durations: clock.slice(1).map((time, k) => time - clock[k]) };
}

/** A row of three panels for each race, which all have the same entrants. */
export function raceFigure(name: string, caption: string, races: Race[]): Illustration {
  const rows = races.flatMap(({ title, runs }) =>
    Object.values(runs).flatMap(({ label, history, times }) =>
      history.map((residual, iteration) => ({
        race: title,
        method: label,
        iteration,
        residual,
        factor: iteration > 0 ? residual / history[iteration - 1] : undefined,
        milliseconds: times[iteration],
      })),
    ),
  );
  const keys = Object.values(races[0].runs);
  const panels = races.flatMap(({ title }) => {
    const curves = (x: string, y: string) =>
      keys.map(({ label, colour, dash }) => {
        const own = rows.filter((row) => row.race === title && row.method === label);
        return Plot.line(own, {
          x,
          y,
          stroke: colour,
          strokeDasharray: dash,
          strokeWidth: 1.6,
          clip: true,
        });
      });
    const x = { label: 'iteration', tickFormat: 'd' };
    const residual = { label: 'relative residual', ...decades([1, LAST_RESIDUAL]), clamp: false };
    const factor = { label: 'convergence factor', zero: true, nice: true };
    return [
      { title: `${title}: residual`, x, y: residual, marks: curves('iteration', 'residual') },
      { title: `${title}: factor`, x, y: factor, marks: curves('iteration', 'factor') },
      {
        title: `${title}: residual by time`,
        x: { label: 'milliseconds' },
        y: residual,
        marks: curves('milliseconds', 'residual'),
      },
    ];
  });
  const picture = drawFigure({ description: caption, panels, keys, columns: 3, size: [320, 280] });
  return { name, picture, caption, rows };
}

export function raceTable(name: string, races: Race[]): Exhibit {
  const cell = ({ iterations, milliseconds }: Run) =>
    `${iterations} in ${fixed(milliseconds, milliseconds < 10 ? 1 : 0)} ms`;
  return {
    name,
    caption: 'Iterations and time to 1e-8, without the setup.',
    rows: Object.entries(races[0].runs).map(([entrant, { label }]) => ({
      Accelerator: label,
      ...Object.fromEntries(races.map(({ title, runs }) => [title, cell(runs[entrant])])),
    })),
  };
}
