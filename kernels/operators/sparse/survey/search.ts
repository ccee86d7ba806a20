// A breadth-first search of a matrix's graph that can stop and go on, and measures its level sets.
import { Csr, Ints } from '../../../common/span';

@unmanaged
class LevelSearch {
  /** Each row's level, from 1, or 0 if it has not been reached. */
  levels: Ints;
  queue: Ints;
  length: i32 = 0;
  /** Where to look for a row that has not been reached, when the queue runs dry. */
  seed: i32 = 0;
  /** The level of the last row that was visited, and how many of its rows touch the next. */
  depth: i32 = 0;
  width: i32 = 0;
  /** The sums of the squares and of the cubes of the earlier levels' widths. */
  squares: f64 = 0;
  cubes: f64 = 0;
}

/** Visits these places of the queue, after all before them. Rows longer than `dense` lead nowhere. */
export function visitLevels(begin: i32, end: i32, A: Csr, dense: i32, search: LevelSearch): void {
  const { indptr, indices, rows } = A;
  const { levels, queue } = search;
  let length = search.length;
  for (let place = begin; place < end; place++) {
    if (place === length) {
      while (levels[search.seed] !== 0) search.seed = (search.seed + 1) % rows;
      levels[search.seed] = search.depth + 1;
      queue[length++] = search.seed;
    }
    const row = queue[place];
    const next = levels[row] + 1;
    if (next > search.depth + 1) {
      const width = <f64>search.width;
      search.squares += width * width;
      search.cubes += width * width * width;
      search.width = 0;
      search.depth++;
    }
    const last = indptr[row + 1];
    let touches = 0;
    for (let k = last - indptr[row] > dense ? last : indptr[row]; k < last; k++) {
      const column = indices[k];
      const level = levels[column];
      if (level === 0) {
        levels[column] = next;
        queue[length++] = column;
      }
      touches |= <i32>(level === 0) | <i32>(level === next);
    }
    search.width += touches;
  }
  search.length = length;
}
