// Assembly and sparse algebra, on trilinear elements over a cube of nodes. beside_scipy.py does the same.
import { SparseMatrix } from 'vcycle';
import { runJob } from '../measure.js';

const REPEATS = 5;
const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];

function bestOf(work: () => unknown): number {
  let best = Infinity;
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const start = performance.now();
    work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

function job({ side }: { side: number }) {
  const size = side ** 3;
  const offsets = CORNERS.map((k) => (k & 1) + side * ((k >> 1) & 1) + side * side * (k >> 2));
  const all = new Int32Array(size).map((_, node) => node);
  const firsts = all.filter((node) =>
    [1, side, side * side].every((stride) => Math.floor(node / stride) % side < side - 1),
  );
  const element = Float64Array.from({ length: 64 }, (_, k) => k + 1);
  const nodes = new Int32Array(8);
  const assemble = (byBlocks: boolean): SparseMatrix => {
    const builder = SparseMatrix.builder([size, size]);
    for (let e = 0; e < firsts.length; e++) {
      for (let k = 0; k < 8; k++) nodes[k] = firsts[e] + offsets[k];
      if (byBlocks) builder.addBlock(nodes, nodes, element);
      else for (let k = 0; k < 64; k++) builder.add(nodes[k >> 3], nodes[k & 7], element[k]);
    }
    return builder.build();
  };
  const A = assemble(true);
  const B = A.transposed();
  const kept = all.filter((node) => node % 10 > 0);
  const seconds = {
    add: bestOf(() => assemble(false)),
    addBlock: bestOf(() => assemble(true)),
    plus: bestOf(() => A.plus(B, 2)),
    scaled: bestOf(() => A.scaled(2)),
    times: bestOf(() => A.times(B)),
    transposed: bestOf(() => A.transposed()),
    submatrix: bestOf(() => A.submatrix(kept, kept)),
    fromBlocks: bestOf(() =>
      SparseMatrix.fromBlocks([
        [A, B],
        [B, null],
      ]),
    ),
  };
  return { added: 64 * firsts.length, nonzeros: A.data.length, seconds };
}

export type AlgebraJob = typeof job;
await runJob(job);
