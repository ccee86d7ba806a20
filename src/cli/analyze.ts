import type { Command } from 'commander';
import { whole } from './flags.js';
import { addMethodFlags, chooseMethod, type MethodFlags } from './method-flags.js';
import { addPresentationFlags, Presentation, type PresentationFlags } from './presentation.js';
import {
  addProblemFlags,
  checkProblemFlags,
  describeProblem,
  GALLERY_HELP,
  loadProblem,
  type ProblemFlags,
} from './problem.js';
import { analysisSummary } from './summary.js';
import { printWarning, showStatus } from './terminal.js';

interface AnalyzeFlags extends ProblemFlags, MethodFlags, PresentationFlags {
  steps?: number;
}

const DESCRIPTION =
  'Estimate the extreme eigenvalues b1 and bN of the iteration matrix, find the best momentum c, ' +
  'and measure the convergence factor on A x = 0 from a random start. The accelerator defaults to ' +
  'nesterov.';

const EXAMPLES = `
Examples:
  vcycle analyze A.mtx --iteration jacobi --report jacobi.html
  vcycle analyze --problem poisson2d --size 255 --smoother red-black --sweeps 1,0`;

export function addAnalyzeCommand(program: Command): void {
  const command = program
    .command('analyze')
    .summary("find an iteration's spectrum and convergence factor")
    .description(DESCRIPTION)
    .argument('[MATRIX]', 'a matrix file, as for solve; - for standard input')
    .option(
      '--steps <K>',
      'steps to measure (default: 60, or more for a slow method)',
      whole(1, 1e6),
    )
    .addHelpText('after', GALLERY_HELP + EXAMPLES)
    .action(analyzeCommand);
  addPresentationFlags(addMethodFlags(addProblemFlags(command)));
}

async function analyzeCommand(matrix: string | undefined, flags: AnalyzeFlags): Promise<void> {
  const vectorFiles = [flags.nearNullSpace, flags.coordinates, flags.gradient];
  checkProblemFlags(matrix, flags, vectorFiles, []);
  const setUp = chooseMethod(flags);
  const presentation = new Presentation(flags, [matrix, ...vectorFiles]);

  const problem = await loadProblem(matrix, flags);
  const solver = await setUp(problem);
  if (!flags.iteration && solver.method.iteration.name === 'direct') {
    printWarning('the automatic choice is exact, so its spectrum is zero; name an --iteration');
  }
  showStatus('estimating the spectrum and measuring the factor');
  const analysis = solver.analyze({ iterations: flags.steps, seed: flags.seed });

  const { hierarchy } = solver;
  presentation.show(analysis, analysisSummary(describeProblem(problem), analysis), hierarchy);
  await presentation.writeReport(problem, () => ({ analysis, hierarchy }));
}
