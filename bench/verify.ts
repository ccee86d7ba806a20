// Residuals with none of the solver's kernels.
import type { SparseMatrix } from 'vcycle';
import type { System } from './problems.js';

export type CsrArrays = Pick<SparseMatrix, 'indptr' | 'indices' | 'data'>;

export function matrixOf(A: System['A']): SparseMatrix {
  return 'toSparse' in A ? A.toSparse() : A;
}

export function csrBytes({ indptr, indices, data }: CsrArrays): number {
  return indptr.byteLength + indices.byteLength + data.byteLength;
}

function csrRow({ indptr, indices, data }: CsrArrays, x: ArrayLike<number>, row: number): number {
  let sum = 0;
  for (let k = indptr[row]; k < indptr[row + 1]; k++) sum += data[k] * x[indices[k]];
  return sum;
}

function laplacianRow(shape: number[], x: ArrayLike<number>, row: number): number {
  let sum = 0;
  let stride = 1;
  for (const size of shape) {
    const position = Math.floor(row / stride) % size;
    sum += 2 * x[row];
    if (position > 0) sum -= x[row - stride];
    if (position < size - 1) sum -= x[row + stride];
    stride *= size;
  }
  return sum;
}

/** Past this relative residual, an answer is wrong however large its rounding. */
const LARGEST_ROUNDING = 1e-5;

/** ε ‖ |A| |x| ‖ / ‖b‖: the relative residual that rounding alone may leave. */
export function roundingOf(
  { indptr, indices, data }: CsrArrays,
  b: Float64Array,
  x: Float64Array,
): number {
  let [squares, bb] = [0, 0];
  for (let row = 0; row < b.length; row++) {
    let sum = 0;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) sum += Math.abs(data[k] * x[indices[k]]);
    squares += sum ** 2;
    bb += b[row] ** 2;
  }
  return Math.min(LARGEST_ROUNDING, Number.EPSILON * Math.sqrt(squares / bb));
}

/** Returns a function that gives ‖b - A x‖ / ‖b‖, and throws if that passes the tolerance. */
export function verifier({ A, isLaplacian }: System, tolerance = 1e-8): Verifier {
  if (isLaplacian) return laplacianVerifier([...A.shape], tolerance);
  const csr = matrixOf(A);
  return verifierOfRows((x, row) => csrRow(csr, x, row), tolerance);
}

/** The same from a shape alone, since the grid may be too large for one process to make. */
export function laplacianVerifier(shape: number[], tolerance = 1e-8): Verifier {
  return verifierOfRows((x, row) => laplacianRow(shape, x, row), tolerance);
}

type Verifier = (b: Float64Array, x: ArrayLike<number>) => number;

function verifierOfRows(
  product: (x: ArrayLike<number>, row: number) => number,
  tolerance: number,
): Verifier {
  return (b, x) => {
    let rr = 0;
    let bb = 0;
    for (let row = 0; row < b.length; row++) {
      rr += (b[row] - product(x, row)) ** 2;
      bb += b[row] ** 2;
    }
    const residual = Math.sqrt(rr / bb);
    if (!(residual <= tolerance)) throw new Error(`the true residual is ${residual}`);
    return residual;
  };
}
