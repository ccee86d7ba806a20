import { ConvergenceError, type Result, type SparseMatrix, solve } from 'vcycle';
import { readMatrix, readVector, writeVector } from 'vcycle/io';
import type { Sample } from '../common/convergence.js';
import { answerCalls } from '../common/remote.js';
import { drawPattern } from './pattern.js';
import { sampleFile } from './sample.js';

const REPORT_MILLISECONDS = 30;

export interface Progress {
  pattern?: ImageData;
  points?: Sample<'iteration'>[];
}

type Report = (progress: Progress) => void;

async function solveAndReport(A: SparseMatrix, b: Float64Array, report: Report): Promise<Result> {
  let points: Sample<'iteration'>[] = [];
  let reported = performance.now();
  const onIteration = (point: Sample<'iteration'>) => {
    points.push(point);
    if (performance.now() - reported < REPORT_MILLISECONDS) return;
    report({ points });
    points = [];
    reported = performance.now();
  };
  try {
    return await solve(A, b, { onIteration });
  } catch (error) {
    if (!(error instanceof ConvergenceError)) throw error;
    return { ...error.result, message: error.message };
  }
}

async function task({ matrix = sampleFile(), rhs }: { matrix?: File; rhs?: File }, report: Report) {
  const warnings: string[] = [];
  const onWarning = (warning: string) => warnings.push(warning);
  const A = await readMatrix(matrix, { onWarning });
  const [rows, columns] = A.shape;
  if (rows !== columns)
    throw new Error(`${matrix.name}: the matrix is ${rows}×${columns}, but must be square`);
  report({ pattern: drawPattern(A) });
  const b = rhs
    ? await readVector(rhs, { length: rows, onWarning })
    : new Float64Array(rows).fill(1);
  const { x, ...result } = await solveAndReport(A, b, report);
  if (result.status === 'inconsistent' && !rhs)
    warnings.push('b was all ones, since no file was chosen for it.');
  const solution = result.converged ? new Blob([...writeVector(x)]) : undefined;
  return { ...result, name: matrix.name, rows, nonzeros: A.data.length, warnings, solution };
}

export type WorkerTask = typeof task;
answerCalls(task);
