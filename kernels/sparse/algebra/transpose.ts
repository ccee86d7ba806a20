// A stable counting sort by column. The rows are cut into chunks of `grain`, and each chunk has its
// own row of `columns` counters, so that no two threads write to one place.
import { Csr, Ints } from '../../common/span';

export function countColumns(begin: i32, end: i32, grain: i32, A: Csr, counters: Ints): void {
  const { indptr, indices } = A;
  const counts = counters.from((begin / grain) * A.columns);
  counts.clear(A.columns);
  const last = indptr[end];
  for (let k = indptr[begin]; k < last; k++) {
    const count = counts.address(indices[k]);
    store<i32>(count, load<i32>(count) + 1);
  }
}

/** Replaces each count by the sum over earlier chunks, and writes each column's total. */
export function totalColumns(
  begin: i32,
  end: i32,
  chunks: i32,
  columns: i32,
  counters: Ints,
  totals: Ints,
): void {
  totals.from(begin).clear(end - begin);
  for (let chunk = 0; chunk < chunks; chunk++) {
    const counts = counters.from(chunk * columns);
    for (let column = begin; column < end; column++) {
      const before = totals[column];
      totals[column] = before + counts[column];
      counts[column] = before;
    }
  }
}

/** Replaces values by their running sums. */
export function runningSums(count: i32, values: Ints): void {
  for (let i = 0, sum = 0; i < count; i++) {
    sum += values[i];
    values[i] = sum;
  }
}

export function scatterColumns(
  begin: i32,
  end: i32,
  grain: i32,
  A: Csr,
  counters: Ints,
  out: Csr,
): void {
  const { indptr, indices, data } = A;
  const { indptr: outIndptr, indices: outIndices, data: outData } = out;
  const counts = counters.from((begin / grain) * A.columns);
  let k = indptr[begin];
  for (let row = begin; row < end; row++) {
    for (const last = indptr[row + 1]; k < last; k++) {
      const column = indices[k];
      const rank = counts[column];
      counts[column] = rank + 1;
      const position = outIndptr[column] + rank;
      outIndices[position] = row;
      outData[position] = data[k];
    }
  }
}
