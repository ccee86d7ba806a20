// Everything listed here is promised for good: add to it, but never remove or rename.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import * as vcycle from 'vcycle';

const words = (text) => text.trim().split(/\s+/).sort();

const EXPORTS = {
  vcycle: `
    solve solveSync createSolver createSolverSync leastSquares eigenpairs
    accelerate createAcceleration ConvergenceError InputError
    SparseMatrix diffusion stencil matrixFree
    richardson jacobi l1Jacobi chebyshevSmoother gaussSeidel ilu direct saddlePoint
    geometricMultigrid blackBoxMultigrid algebraicMultigrid
    plain nesterov chebyshev cg minres gmres bicgstab anderson
    optimalMomentum momentumFactor accelerationRatio bestMomentum harmlessRegion
    chebyshevParameters chebyshevFactor fourierAnalysis`,
  'vcycle/io': `
    readMatrix readVector readVectors readComplexMatrix readComplexVector readComplexVectors
    writeMatrix writeVector writeVectors`,
  'vcycle/mpi': 'init',
  'vcycle/gallery': `
    poisson2d poisson3d lognormal2d lognormal3d uniform2d jumps2d jumps3d stretched2d obstacles2d
    triangles2d triangleJumps2d anisotropic2d convection2d elasticity3d`,
};

for (const [name, expected] of Object.entries(EXPORTS)) {
  test(`the exports of ${name}`, async () => {
    assert.deepEqual(Object.keys(await import(name)).sort(), words(expected));
  });
}

const A = vcycle.diffusion({ shape: [7, 7] });
const b = new Float64Array(49).fill(1);
const CYCLE = 'smoother sweeps cycle';
const STOPPING = 'tolerance maxIterations onIteration onFailure';
const FIXED_POINT = `${STOPPING} absoluteTolerance objective lower upper`;
const SETUP =
  'iteration accelerator threads workerUrl precision nearNullSpace coordinates blockSize gradient fixed';
const OPTIONS = [
  [(options) => vcycle.solve(A, b, options), `${SETUP} ${STOPPING} x0 out signal transposed`],
  [(options) => vcycle.createSolver(A, options), SETUP],
  [(options) => vcycle.accelerate(() => {}, b, options), `${FIXED_POINT} accelerator`],
  [(options) => vcycle.createAcceleration(b, options), FIXED_POINT],
  [
    (options) => vcycle.leastSquares(A, b, options),
    'damping tolerance maxIterations onFailure threads workerUrl',
  ],
  [
    (options) => vcycle.eigenpairs(A, options),
    'count mass near fixed iteration tolerance maxIterations onFailure threads workerUrl',
  ],
  [vcycle.matrixFree, 'size shape multiply multiplyTransposed symmetric'],
  [vcycle.diffusion, 'shape coefficient scheme spacing boundary reaction mask fixed'],
  [vcycle.stencil, 'shape weights periodic'],
  [vcycle.richardson, 'damping'],
  [vcycle.jacobi, 'damping'],
  [vcycle.chebyshevSmoother, 'degree'],
  [vcycle.gaussSeidel, 'order damping'],
  [vcycle.ilu, 'dropTolerance fill'],
  [vcycle.geometricMultigrid, `${CYCLE} fullMultigrid`],
  [vcycle.blackBoxMultigrid, `${CYCLE} fullMultigrid`],
  [
    vcycle.algebraicMultigrid,
    `${CYCLE} coarsening strength nearNullSpace coordinates blockSize gradient`,
  ],
  [vcycle.nesterov, 'spectrum eigenvalues applications'],
  [vcycle.chebyshev, 'spectrum'],
  [vcycle.gmres, 'restart'],
  [vcycle.anderson, 'depth'],
];

test('the options of each function', async () => {
  const found = [];
  for (const [call] of OPTIONS) {
    const { message } = await Promise.resolve({ unknown: 1 })
      .then(call)
      .catch((error) => error);
    found.push(words(message.split('the options are')[1].replaceAll(',', '')).join(' '));
  }
  assert.deepEqual(
    found,
    OPTIONS.map(([, names]) => words(names).join(' ')),
  );
});

test('the members of solvers, operators and results', async () => {
  const solver = await vcycle.createSolver(A);
  const members = [
    [solver, 'solve solveMany solveAsync update analyze dispose method hierarchy'],
    [solver.hierarchy, 'levels operatorComplexity bytes'],
    [solver.solve(b), 'x converged status iterations residual history method seconds'],
    [solver.method, 'iteration accelerator precision threads reason notes'],
    [
      solver.method.accelerator,
      'name c regime spectrum spectrumSource factor corrections momentumDropped',
    ],
    [
      solver.analyze(),
      'b1 bN regime c complexRadius insideDisk predictedFactor measuredFactor eigenvalues history method',
    ],
    [A, 'size shape multiply toSparse positions source rightHandSide'],
    [
      A.toSparse(),
      'size shape multiply indptr indices data plus scaled times transposed submatrix diagonal get toDense',
    ],
    [
      vcycle.SparseMatrix,
      'from fromCsr fromCsc fromTriplets fromDiagonal fromBlocks identity builder',
    ],
    [vcycle.SparseMatrix.builder([1, 1]), 'add addBlock build'],
    [vcycle.optimalMomentum(0, 0.5), 'c factor regime complexRadius'],
  ];
  for (const [object, names] of members)
    assert.deepEqual(
      words(names).filter((name) => !(name in object)),
      [],
    );
});

const INPUT_FLAGS = 'help size seed shuffle';
const METHOD_FLAGS = `
  problem decimal layout index-base as-matrix
  iteration accelerator damping degree drop-tolerance fill spectrum applications restart
  depth threads precision smoother sweeps cycle full-multigrid coarsening strength gradient near-null-space
  coordinates block-size json hierarchy report`;
const FLAGS = {
  solve: `${INPUT_FLAGS} ${METHOD_FLAGS} output tolerance max-iterations x0 mpi least-squares`,
  eigen: `${INPUT_FLAGS} problem decimal layout index-base as-matrix output mass count near tolerance max-iterations threads json`,
  analyze: `${INPUT_FLAGS} ${METHOD_FLAGS} steps`,
  gallery: `${INPUT_FLAGS} output rhs coordinates`,
};

for (const [command, expected] of Object.entries(FLAGS)) {
  test(`the flags of vcycle ${command}`, () => {
    const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
    const help = execFileSync(process.execPath, [cli, command, '--help'], { encoding: 'utf8' });
    const flags = [...help.matchAll(/^ {2}(?:-\w, )?--([\w-]+)/gm)].map(([, flag]) => flag);
    assert.deepEqual(flags.sort(), words(expected));
  });
}
