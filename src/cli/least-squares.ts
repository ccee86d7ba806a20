import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { leastSquares } from '../least-squares/least-squares.js';
import type { AnyVector } from '../solver/options.js';
import { flagName } from './flags.js';
import { type CallFlags, openResult, optionsOf } from './library-call.js';
import {
  checkProblemFlags,
  matrixOf,
  type ProblemFlags,
  readAnyMatrix,
  readAnyVectors,
} from './problem.js';
import { duration, table, worstOf } from './summary.js';
import { showStatus } from './terminal.js';

const FLAGS =
  'leastSquares output tolerance maxIterations damping threads json decimal layout indexBase';

export async function leastSquaresCommand(
  matrix: string | undefined,
  rhs: string | undefined,
  flags: ProblemFlags & CallFlags & { damping?: number },
): Promise<void> {
  const stray = Object.keys(flags).find((key) => !FLAGS.split(' ').includes(key));
  if (stray) throw new InputError(`${flagName(stray)} does not apply to --least-squares`);
  if (matrix === undefined || rhs === undefined)
    throw new InputError('--least-squares needs a MATRIX and an RHS');
  const { damping = 0 } = flags;
  checkProblemFlags(matrix, flags, [rhs], []);
  const handOver = openResult(flags, [matrix, rhs]);
  const { name, A, imaginary, nonzeros } = await readAnyMatrix(matrix, flags);
  const sides = await readAnyVectors(rhs, flags, A.shape[0]);

  showStatus('solving');
  const results = sides.map((b) =>
    leastSquares(matrixOf({ A, imaginary }), b, { ...optionsOf(flags), damping }),
  );
  const outcomes = results.map(({ x: _, ...outcome }) => outcome);
  const worst = worstOf(outcomes);
  const { method } = worst;
  const summary = table([
    [
      'problem',
      `${name}, ${A.shape.map(formatCount).join('×')}, ${formatCount(nonzeros)} nonzeros`,
    ],
    ['columns', sides.length > 1 ? `${sides.length}, of which this is the worst` : undefined],
    ['method', method.inner ? `${method.name}, by ${method.inner.iteration.name}` : method.name],
    ['reason', method.reason],
    ...method.notes.map((note) => ['note', note] as const),
    ['status', worst.status],
    ['iterations', formatCount(worst.iterations)],
    ['residual', worst.residual.toExponential(2)],
    ['normal residual', worst.normalResidual.toExponential(2)],
    ['error', `about ${worst.errorEstimate.toExponential(0)} of x`],
    ['time', duration(outcomes.reduce((sum, { seconds }) => sum + seconds.solve, 0))],
  ]);
  const columns = outcomes.length > 1 ? outcomes : undefined;
  await handOver(
    { ...worst, columns },
    summary,
    results.map(({ x }): AnyVector => x),
  );
}
