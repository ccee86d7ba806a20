import type { Command } from 'commander';
import { type EigenResult, eigenpairs } from '../eigen/eigenpairs.js';
import { MOST_THREADS } from '../runtime/job.js';
import type { AnyVector, ComplexMatrixLike } from '../solver/options.js';
import { positive, real, whole } from './flags.js';
import { addOutputFlag, type CallFlags, openResult, optionsOf } from './library-call.js';
import {
  addProblemFlags,
  checkProblemFlags,
  describeProblem,
  GALLERY_HELP,
  loadProblem,
  matrixOf,
  type ProblemFlags,
  readAnyMatrix,
} from './problem.js';
import { duration, table } from './summary.js';
import { showStatus } from './terminal.js';

interface EigenFlags extends ProblemFlags, CallFlags {
  mass?: string;
  count?: number;
  near?: number;
}

const EXAMPLES = `
Examples:
  vcycle eigen K.mtx --mass M.mtx --count 10 -o modes.csv
  vcycle eigen --problem triangles2d --size 100 --near 0.5`;

export function addEigenCommand(program: Command): void {
  const command = program
    .command('eigen')
    .summary('find eigenvalues and eigenvectors')
    .description(
      'Find the smallest λ of A x = λ M x, or those near a value. A is symmetric or Hermitian.',
    )
    .argument('[MATRIX]', 'a matrix file, as for solve; - for standard input')
    .option('--mass <FILE>', 'M (default: the identity)')
    .option('--count <K>', 'how many (default: 6)', whole(1))
    .option('--near <S>', 'find those nearest S, in place of the smallest', real)
    .option(
      '--tolerance <T>',
      'the residual to reach (default: about eight digits of each pair)',
      positive,
    )
    .option('--max-iterations <K>', 'give up after this many (default: 2000)', whole(0))
    .option('--threads <P>', "(default: the machine's cores, up to 8)", whole(1, MOST_THREADS))
    .option('--json', 'print one JSON object in place of the summary')
    .addHelpText('after', GALLERY_HELP + EXAMPLES)
    .action(eigenCommand);
  addProblemFlags(addOutputFlag(command, 'the vectors, one to a column,'));
}

async function eigenCommand(matrix: string | undefined, flags: EigenFlags): Promise<void> {
  checkProblemFlags(matrix, flags, [flags.mass], ['seed']);
  const handOver = openResult(flags, [matrix, flags.mass]);
  const problem = await loadProblem(matrix, flags);
  const mass =
    flags.mass === undefined ? undefined : matrixOf(await readAnyMatrix(flags.mass, flags));

  showStatus('finding eigenpairs');
  const { count, near } = flags;
  // The types are those of the complex call, which takes real matrices too.
  const options = { ...optionsOf(flags), mass: mass as ComplexMatrixLike, count, near };
  const result: EigenResult<AnyVector> = eigenpairs(
    matrixOf(problem) as ComplexMatrixLike,
    options,
  );
  const { vectors, ...outcome } = result;
  const { method, values, residuals } = outcome;
  const summary = table([
    ['problem', describeProblem(problem)],
    ['method', `${method.name} over ${method.iteration}`],
    ['reason', method.reason],
    ...method.notes.map((note) => ['note', note] as const),
    ['status', outcome.status],
    ['iterations', String(outcome.iterations)],
    ['time', duration(outcome.seconds.solve)],
    ...values.map(
      (value, k) =>
        [
          `λ${k + 1}`,
          `${value.toExponential(9).padEnd(18)}residual ${residuals[k].toExponential(0)}`,
        ] as const,
    ),
  ]);
  await handOver(outcome, summary, vectors);
}
