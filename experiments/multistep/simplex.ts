const NEGLIGIBLE = 1e-11;

/**
 * The x that maximises `objective · x` subject to `row · x ≤ bound` for each constraint. Every bound
 * must be positive, so that the simplex method can start from 0.
 */
export function maximize(
  objective: number[],
  constraints: { row: number[]; bound: number }[],
): number[] {
  // x = u - v with u, v ≥ 0. A tableau row reads: its basic variable = last entry - row · nonbasic.
  const split = (row: number[], bound: number) => [...row, ...row.map((value) => -value), bound];
  const tableau = constraints.map(({ row, bound }) => split(row, bound));
  const costs = split(
    objective.map((value) => -value),
    0,
  );
  const last = 2 * objective.length;
  const nonbasic = Array.from({ length: last }, (_, j) => j);
  const basic = tableau.map((_, i) => last + i);

  for (let pivots = 0; ; pivots++) {
    const steepest = Math.min(...costs.slice(0, last));
    if (steepest > -NEGLIGIBLE) break;
    const column = costs.indexOf(steepest);
    const room = tableau.map((row) =>
      row[column] > NEGLIGIBLE ? row[last] / row[column] : Infinity,
    );
    const tightest = Math.min(...room);
    if (tightest === Infinity || pivots > 10 * tableau.length) throw new Error('no maximum found');
    const leaving = room.indexOf(tightest);
    exchange([...tableau, costs], tableau[leaving], column);
    [basic[leaving], nonbasic[column]] = [nonbasic[column], basic[leaving]];
  }
  const valueOfVariable = (j: number) => tableau[basic.indexOf(j)]?.[last] ?? 0;
  return objective.map((_, j) => valueOfVariable(j) - valueOfVariable(j + objective.length));
}

function exchange(rows: number[][], pivotRow: number[], column: number): void {
  const pivot = pivotRow[column];
  pivotRow[column] = 1;
  for (let j = 0; j < pivotRow.length; j++) pivotRow[j] /= pivot;
  for (const row of rows) {
    if (row === pivotRow) continue;
    const multiple = row[column];
    row[column] = 0;
    for (let j = 0; j < row.length; j++) row[j] -= multiple * pivotRow[j];
  }
}
