import { lusolve, type Matrix, reviver, version } from 'mathjs';
import { runJob, timed } from '../measure.js';
import { loadPackage, problems, rightHandSide } from '../problems.js';
import { verifier } from '../verify.js';

async function job({ shape }: { shape: number[] }) {
  const { A } = problems.matrix.create(await loadPackage(), shape);
  const b = rightHandSide(A.size);
  // mathjs stores columns, which for a symmetric matrix are the rows.
  const fromJson = reviver as unknown as (key: string, json: object) => Matrix;
  const matrix = fromJson('', {
    mathjs: 'SparseMatrix',
    values: [...A.data],
    index: [...A.indices],
    ptr: [...A.indptr],
    size: [...A.shape],
  });
  const { value, seconds } = await timed(() => lusolve(matrix, [...b], 1, 0.001));
  verifier({ A })(b, (value.valueOf() as number[][]).flat());
  return { seconds, version };
}

export type MathjsJob = typeof job;
await runJob(job);
