// The distributed form of each iteration that has one.

import { Iteration } from '../iterations/iteration.js';
import { AlgebraicMultigrid } from '../iterations/multigrid/algebraic/index.js';
import { blackBoxMultigrid } from '../iterations/multigrid/black-box/index.js';
import { geometricMultigrid } from '../iterations/multigrid/geometric/index.js';
import type { CycleOptions } from '../iterations/multigrid/options.js';
import type { Smoother } from '../iterations/smoother.js';
import type { OperatorKind } from '../solver/choice/facts.js';
import type { Distribution } from '../solver/distributed.js';
import type { SolverOptions } from '../solver/options.js';
import { terms } from '../terms.js';
import { orAbort, SharedError, together } from './agreement.js';
import type { DistributedOperator } from './operator.js';
import { Relaxer } from './sparse/block.js';
import { setUpAlgebraic } from './sparse/multigrid.js';
import type { Rows } from './sparse/rows.js';
import { RowsSystem, scaled } from './sparse/rows-system.js';
import { type GlobalSurvey, surveyRows } from './sparse/survey.js';

type SetUp = Iteration['setUp'];

/** The smoothers that do the same on any number of ranks. The others run only inside multigrid. */
const POINTWISE = ['jacobi', 'l1-jacobi'];
const ON_ROWS = ['algebraic', ...POINTWISE];

function refuse(
  what: string,
  advice = 'use algebraic, geometric or black-box multigrid, jacobi, l1-jacobi or richardson',
): never {
  throw new SharedError(`${what} has no distributed form; ${advice}`);
}

/** Refuses an iteration by its name alone, before any input is read. */
export function checkDistributable(name: string): void {
  if (!['geometric', 'black-box', 'richardson', ...ON_ROWS].includes(name)) refuse(name);
}

function named({ mpi }: DistributedOperator, name: string, setUp: SetUp): Iteration {
  return { name, setUp: (operator, context) => orAbort(mpi, () => setUp(operator, context)) };
}

function pointwise(rows: Rows, survey: GlobalSurvey, smoother: Smoother): SetUp {
  return (_, context) => {
    const system = new RowsSystem(
      scaled(rows, survey),
      { ...survey, needsDouble: true },
      'natural',
      context,
    );
    const { sweeper } = new Relaxer(system.block, smoother, survey.symmetric, {
      ...context,
      role: 'alone',
      scale: system.scale,
    });
    const { symmetric, parameters } = sweeper;
    return {
      system,
      precision: 'f64',
      symmetric,
      parameters,
      apply: (r, e) => sweeper.sweep(r, e, true, false),
    };
  };
}

function surveyed(A: DistributedOperator, name: string): [Rows, GlobalSurvey] {
  const rows = A.assemble();
  const survey = surveyRows(rows);
  if (survey.firstZeroDiagonal < 0) return [rows, survey];
  throw new SharedError(
    `${name} divides by the diagonal, which is zero in ${terms.row(survey.firstZeroDiagonal)}; ` +
      'solve in one process, where it can be factored, or use richardson with gmres',
  );
}

function onGrid(A: DistributedOperator, iteration: Iteration): SetUp {
  if (iteration.name === 'geometric') {
    return (
      A.geometricFor?.(iteration) ??
      refuse(
        'geometric multigrid for this problem',
        'it needs a grid with constant coefficients, no mask and no period along its last axis, ' +
          'and the jacobi or red-black smoother. Use black-box or algebraic multigrid',
      )
    );
  }
  if (!A.blackBoxFor) refuse('black-box multigrid for a matrix', 'use algebraic multigrid');
  return (
    A.blackBoxFor(iteration) ??
    refuse(
      'black-box multigrid for this problem',
      'it needs the jacobi or red-black smoother, and two or more layers if the last axis is ' +
        'periodic. Use algebraic multigrid',
    )
  );
}

/** The most special kind whose multigrid runs on slabs of A with these settings. */
export function kindOnRanks(A: DistributedOperator, options: CycleOptions = {}): OperatorKind {
  if (A.geometricFor?.(geometricMultigrid(options))) return 'constant-grid';
  return A.blackBoxFor?.(blackBoxMultigrid(options)) ? 'grid' : 'matrix';
}

export function distribute(A: DistributedOperator, { iteration }: SolverOptions): Distribution {
  if (iteration !== undefined) {
    if (!(iteration instanceof Iteration)) refuse('an iteration of your own');
    checkDistributable(iteration.name);
  }
  const operator = kindOnRanks(A);
  const needsRows = iteration ? ON_ROWS.includes(iteration.name) : operator === 'matrix';
  // A grid's rows are assembled only if they are needed.
  let known = needsRows ? surveyed(A, iteration?.name ?? 'algebraic multigrid') : undefined;
  const setUpFor = (method: Iteration): SetUp => {
    if (method.name === 'richardson') return (...args) => method.setUp(...args);
    if (!ON_ROWS.includes(method.name)) return onGrid(A, method);
    known ??= surveyed(A, 'algebraic multigrid');
    const [rows, survey] = known;
    return method instanceof AlgebraicMultigrid
      ? (_, context) => setUpAlgebraic(rows, survey, method, context)
      : pointwise(rows, survey, method as Smoother);
  };
  return {
    operator,
    symmetric: known?.[1].symmetric,
    presolve: known?.[1].presolve,
    adapt(create) {
      const method = together(A.mpi, create);
      return named(A, method.name, setUpFor(method));
    },
  };
}
