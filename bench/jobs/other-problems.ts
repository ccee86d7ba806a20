// The first complex solve, least-squares fit or search for eigenpairs of a new process, on one thread.
// beside_scipy.py builds the same problems.
import { readFileSync } from 'node:fs';
import { diffusion, eigenpairs, leastSquares, SparseMatrix, solveSync } from 'vcycle';
import { readMatrix } from 'vcycle/io';
import { runJob, timed } from '../measure.js';

export type OtherProblem =
  | { kind: 'helmholtz'; side: number; loss: number }
  | { kind: 'gradients'; side: number }
  | { kind: 'modes'; stem: string };

const ONE = { threads: 1 };
/** The square of the wave number, at 20 points a wave. */
const WAVE = (Math.PI / 10) ** 2;

function relativeGap(found: Float64Array, expected: Float64Array): number {
  const squares = (x: Float64Array) => x.reduce((sum, value) => sum + value * value, 0);
  return Math.sqrt(squares(found.map((value, i) => value - expected[i])) / squares(expected));
}

async function helmholtz(side: number, loss: number) {
  const I = SparseMatrix.identity(side ** 2);
  const K = diffusion({ shape: [side, side], spacing: 1 })
    .toSparse()
    .plus(I, -WAVE);
  const C = I.scaled(loss * WAVE);
  const b = new Float64Array(K.size).map((_, i) => Math.sin(i * i));
  const { value, seconds } = await timed(() =>
    loss === 0 ? solveSync(K, b, ONE) : solveSync({ re: K, im: C }, b, ONE),
  );
  const { re, im } = 're' in value.x ? value.x : { re: value.x, im: b };
  const [Kx, Cy] = [K.multiply(re), C.multiply(im)];
  const error = relativeGap(
    Kx.map((entry, i) => entry - Cy[i]),
    b,
  );
  return { unknowns: K.size, seconds, error, method: value.method.iteration.name };
}

async function gradients(side: number) {
  const size = side ** 2;
  const builder = SparseMatrix.builder([2 * side * (side - 1), size]);
  let row = 0;
  for (let i = 0; i < size; i++)
    if (i % side < side - 1) builder.addBlock([row++], [i, i + 1], [-1, 1]);
  for (let i = 0; i < size - side; i++) builder.addBlock([row++], [i, i + side], [-1, 1]);
  const G = builder.build();
  const image = new Float64Array(size).map((_, i) => {
    const [x, y] = [(i % side) / side, Math.floor(i / side) / side];
    return Math.sin(7 * x * y) + Number(Math.hypot(x - 0.4, y - 0.6) < 0.2);
  });
  const mean = image.reduce((sum, value) => sum + value) / size;
  const b = G.multiply(image);
  const { value, seconds } = await timed(() => leastSquares(G, b, ONE));
  return {
    unknowns: size,
    seconds,
    error: relativeGap(
      value.x,
      image.map((entry) => entry - mean),
    ),
    method: value.method.name,
  };
}

async function modes(stem: string) {
  const A = await readMatrix(readFileSync(`${stem}.npz`));
  const { value, seconds } = await timed(() => eigenpairs(A, { ...ONE, count: 10 }));
  const [x, last] = [value.vectors[9], value.values[9]];
  const error = relativeGap(
    A.multiply(x),
    x.map((entry) => last * entry),
  );
  return { unknowns: A.size, seconds, error, method: value.method.name, values: value.values };
}

function job(problem: OtherProblem): Promise<{
  unknowns: number;
  seconds: number;
  error: number;
  method: string;
  values?: number[];
}> {
  if (problem.kind === 'modes') return modes(problem.stem);
  return problem.kind === 'gradients'
    ? gradients(problem.side)
    : helmholtz(problem.side, problem.loss);
}

export type OtherProblemJob = typeof job;
await runJob(job);
