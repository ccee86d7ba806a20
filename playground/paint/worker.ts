// The steady temperature on the painted sheet. This is all of the view that uses vcycle.

import { createSolver, diffusion, type Solver } from 'vcycle';
import { answerCalls } from '../common/remote.js';
import { shadeField } from './shade.js';
import type { Cells } from './sheet.js';

// By material: air, hot, cold, conductor, wall. In a mask, 1 is a fixed cell and 2 a solid one.
const MASK = [0, 1, 1, 0, 2];
const TEMPERATURE = [0, 1, -1, 0, 0];
const CONDUCTIVITY = [1, 1, 1, 100, 1];

type State = Record<'x' | 'b' | 'fixed' | 'coefficient', Float64Array> & {
  mask: Uint8Array;
  solver?: Solver;
};
let state: State | undefined;

function describe({ width, height, cells }: Cells, { mask, fixed, coefficient }: State) {
  for (let cell = 0; cell < cells.length; cell++) {
    mask[cell] = MASK[cells[cell]];
    fixed[cell] = TEMPERATURE[cells[cell]];
    coefficient[cell] = CONDUCTIVITY[cells[cell]];
  }
  return { shape: [width, height], boundary: 'neumann', mask, fixed, coefficient } as const;
}

async function task({ sheet, fromZero }: { sheet: Cells; fromZero: boolean }) {
  const size = sheet.cells.length;
  if (state?.x.length !== size) {
    state?.solver?.dispose();
    const [x, b, fixed, coefficient] = Array.from({ length: 4 }, () => new Float64Array(size));
    state = { x, b, fixed, coefficient, mask: new Uint8Array(size) };
  }
  const { x, b } = state;
  const options = describe(sheet, state);
  const isFirst = !state.solver;
  if (fromZero) x.fill(0);

  const start = performance.now();
  const A = diffusion(options);
  if (state.solver) state.solver.update(A);
  else state.solver = await createSolver(A);
  const { iterations, method } = state.solver.solve(b, { x0: x, out: x, tolerance: 1e-6 });
  const milliseconds = performance.now() - start;

  const field = new Float32Array(x);
  return { field, image: shadeField(field, sheet), milliseconds, iterations, method, isFirst };
}

export type WorkerTask = typeof task;
answerCalls(task);
