import type { Command } from 'commander';
import { InputError } from '../errors.js';
import { VECTOR_FORMATS } from '../io/write.js';
import { launchedRanks } from '../mpi/launcher.js';
import { toComplexMatrix } from '../operators/sparse/matrix.js';
import type { Analysis } from '../solver/analysis.js';
import { type AnyVector, readStopping } from '../solver/options.js';
import type { Result } from '../solver/run/result.js';
import type { Solver } from '../solver/solver.js';
import { isComplexPair } from '../sparse/complex.js';
import { positive, whole } from './flags.js';
import { fileError, inputName } from './input.js';
import { ALONE, type Job } from './job.js';
import { leastSquaresCommand } from './least-squares.js';
import { addOutputFlag, reportFailure } from './library-call.js';
import { addMethodFlags, chooseMethod, type MethodFlags } from './method-flags.js';
import { OutputFile } from './output.js';
import { addPresentationFlags, Presentation, type PresentationFlags } from './presentation.js';
import {
  addProblemFlags,
  checkProblemFlags,
  describeProblem,
  GALLERY_HELP,
  galleryRightHandSide,
  type Problem,
  type ProblemFlags,
  readAnyVectors,
  readColumns,
  together,
} from './problem.js';
import { solveProgress } from './progress.js';
import { solveSummary, worstOf } from './summary.js';
import { printError, printWarning, showStatus } from './terminal.js';

export interface SolveFlags extends ProblemFlags, MethodFlags, PresentationFlags {
  output?: string;
  tolerance?: number;
  maxIterations?: number;
  x0?: string;
  mpi?: boolean;
  leastSquares?: boolean;
}

/** A right-hand side, and where its solve starts. */
interface RightSideColumn {
  b: AnyVector;
  x0?: AnyVector;
}

const EXAMPLES = `
Examples:
  vcycle solve A.mtx b.csv -o x.csv
  vcycle solve A.mtx.gz --iteration symmetric-gauss-seidel --accelerator nesterov
  vcycle solve --problem poisson2d --size 1023 --smoother jacobi --damping 8/13 --sweeps 1,0`;

export function addSolveCommand(program: Command): void {
  const command = program
    .command('solve')
    .summary('solve A x = b')
    .description('Solve A x = b. With no flags, the method is chosen automatically.')
    .argument(
      '[MATRIX]',
      'Matrix Market, .mat, .npz, .tar.gz, triplets, CSV and more; FILE:NAME picks a member; - is standard input',
    )
    .argument('[RHS]', 'a right-hand side in each column (default: all ones)');
  addOutputFlag(command, 'x')
    .option(
      '--tolerance <T>',
      'the relative residual to reach (default: 1e-8, adjusted to the error of x)',
      positive,
    )
    .option('--max-iterations <K>', 'give up after this many (default: 100000)', whole(0))
    .option('--x0 <FILE>', 'the starting guess (default: zero)')
    .option('--least-squares', 'minimise ‖b - A x‖ for A of any shape; --damping W adds W² ‖x‖²')
    .option('--mpi', 'share the problem among the ranks that mpirun or srun started')
    .addHelpText('after', GALLERY_HELP + EXAMPLES)
    .action(async (matrix, rhs, flags: SolveFlags) => {
      if (flags.leastSquares && !flags.mpi) return leastSquaresCommand(matrix, rhs, flags);
      const ranks = launchedRanks() ?? 1;
      if (ranks > 1 && !flags.mpi) {
        printWarning(`each of the ${ranks} ranks solves the whole problem; add --mpi to share it`);
      }
      const job = flags.mpi ? (await import('./mpi.js')).mpiJob() : ALONE;
      await job.run(() => solveCommand(job, matrix, rhs, flags));
    });
  addPresentationFlags(addMethodFlags(addProblemFlags(command)));
}

async function solveCommand(
  job: Job,
  matrix: string | undefined,
  rhs: string | undefined,
  flags: SolveFlags,
): Promise<void> {
  if (flags.leastSquares) throw new InputError('--mpi does not apply to --least-squares');
  const vectorFiles = [rhs, flags.x0, flags.nearNullSpace, flags.coordinates, flags.gradient];
  checkProblemFlags(matrix, flags, vectorFiles, ['seed']);
  const setUp = chooseMethod(flags);
  const { output, format, presentation } =
    (await job.onFirst(() => openOutputs(flags, [matrix, ...vectorFiles]))) ?? {};

  const problem = await job.loadProblem(matrix, flags);
  const columns = await together(problem, () => loadColumns(problem, rhs, flags));
  const isComplex = columns.some(({ b, x0 }) => isComplexPair(b) || isComplexPair(x0));
  const imaginary =
    problem.imaginary ?? (isComplex ? toComplexMatrix('A', problem.A).im : undefined);
  const solver = await setUp({ ...problem, imaginary });
  const results = await solveColumns(solver, columns, flags);

  const outcomes = results.map(({ x: _, ...outcome }) => outcome);
  const worst = worstOf(outcomes);
  const { hierarchy } = solver;
  const solutions = results.map(({ x }) => x);
  if (worst.converged) await job.write(solutions, output, format);
  const data = { ...worst, columns: outcomes.length > 1 ? outcomes : undefined, ranks: job.ranks };
  presentation?.show(data, solveSummary(describeProblem(problem), outcomes), hierarchy);
  if (!worst.converged) {
    const column = outcomes.length > 1 ? `column ${outcomes.indexOf(worst) + 1}: ` : '';
    reportFailure(column + (worst.message ?? worst.status), output);
  }
  if (worst.status === 'inconsistent' && matrix !== undefined && rhs === undefined) {
    printError('b was all ones, since no RHS was given');
  }
  const analysis = flags.report === undefined ? undefined : analyzeForReport(solver);
  await presentation?.writeReport(problem, () => ({
    result: worst,
    tolerance: readStopping(flags).tolerance,
    hierarchy,
    analysis,
  }));
}

function openOutputs(flags: SolveFlags, inputs: readonly (string | undefined)[]) {
  const output = OutputFile.optional(flags.output);
  const format = output?.format(VECTOR_FORMATS);
  return { output, format, presentation: new Presentation(flags, inputs, output) };
}

async function loadColumns(
  problem: Problem,
  rhs: string | undefined,
  flags: SolveFlags,
): Promise<RightSideColumn[]> {
  const { A } = problem;
  const implied = () =>
    flags.problem ? galleryRightHandSide(problem, flags.seed) : new Float64Array(A.size).fill(1);
  if (rhs === undefined && problem.rightHandSide) {
    printWarning(
      `b is all ones, though ${problem.name} also holds "${problem.rightHandSide}"; ` +
        'to solve for that, give the file as RHS too',
    );
  }
  const read = (path: string): Promise<AnyVector[]> =>
    problem.part ? readColumns(problem, path, flags) : readAnyVectors(path, flags, A.size);
  const sides = rhs === undefined ? [implied()] : await read(rhs);
  if (flags.x0 === undefined) return sides.map((b) => ({ b }));
  const starts = await read(flags.x0);
  if (starts.length !== sides.length) {
    const cause = `--x0 has ${starts.length} columns, but the right-hand side has ${sides.length}`;
    throw fileError(inputName(flags.x0), cause);
  }
  return sides.map((b, index) => ({ b, x0: starts[index] }));
}

async function solveColumns(
  solver: Solver<AnyVector>,
  columns: readonly RightSideColumn[],
  flags: SolveFlags,
): Promise<Result<AnyVector>[]> {
  const { tolerance, maxIterations } = readStopping(flags);
  const results: Result<AnyVector>[] = [];
  for (const { b, x0 } of columns) {
    const prefix = columns.length > 1 ? `column ${results.length + 1} of ${columns.length}  ` : '';
    const onIteration = solveProgress(tolerance, prefix);
    const options = { tolerance: flags.tolerance, maxIterations, x0, onIteration };
    results.push(await solver.solveAsync(b, { ...options, onFailure: 'return' }));
  }
  return results;
}

/** The analysis needs memory beyond the solve's, and the report is of use without it. */
function analyzeForReport(solver: Solver<AnyVector>): Analysis | undefined {
  showStatus('estimating the spectrum for the report');
  try {
    return solver.analyze();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    printWarning(`the report has no spectrum: ${error.message}`);
    return undefined;
  }
}
