// The operator B whose null vector is an elastic body's shape: see positions.ts.

import type { HeapCopy } from '../../../operators/sparse/snapshot.js';
import type { HeapArray } from '../../../runtime/arena.js';
import { type Context, childContext } from '../../../runtime/context.js';
import type { Records } from '../../../runtime/generated/kernels.js';
import { kernels } from '../../../runtime/kernels.js';
import { LocalSpace } from '../../../runtime/vector-space.js';
import { type HeapCsr, rowGrain } from '../../../sparse/csr.js';
import { transpose } from '../../../sparse/products.js';
import { buildRows, createAccumulators } from '../../../sparse/row-builder.js';

/** A node is held if its rows' sums are this share of their magnitudes, and this many times the median. */
const LEAST_SUPPORT = 1e-6;
const OVER_MEDIAN = 10;

/** A position for each node, as a plane of values for each axis. */
export type Field = HeapArray<'f64'>;

function buildBlocks(
  { arena, team }: Context,
  A: HeapCsr,
  size: number,
): Records['DilationBlocks'] {
  const { countBlocks, fillBlocks } = kernels('aggregation');
  const nodes = A.rows / size;
  const grain = Math.ceil(rowGrain(A) / size);
  const indptr = arena.zeros('i32', nodes + 1);
  return arena.scoped((scratch) => {
    const marks = Array.from({ length: team.threads }, () => scratch.zeros('i32', nodes));
    const lengths = indptr.subarray(1);
    team.run(countBlocks, nodes, grain, { A, size, marks, lengths });
    kernels('algebra').runningSums({ count: nodes, values: lengths });
    const count = indptr.view()[nodes];
    const B = {
      indptr,
      neighbours: arena.uninitialized('i32', count),
      values: arena.zeros('f32', 9 * count),
    };
    team.run(fillBlocks, nodes, grain, { A, size, marks, B });
    return B;
  });
}

export class Dilation {
  readonly space: LocalSpace;
  private readonly nodes: number;
  private readonly stride: number;
  /** The traces of A's blocks. */
  private readonly L: HeapCsr;
  private readonly B: Records['DilationBlocks'];

  constructor(
    private readonly context: Context,
    private readonly A: HeapCsr,
    private readonly size: number,
  ) {
    const nodes = A.rows / size;
    this.nodes = nodes;
    this.stride = 4 * Math.ceil(nodes / 4);
    this.space = new LocalSpace(context, size * this.stride);
    this.B = buildBlocks(context, A, size);
    const args = { A, size, accumulators: createAccumulators(context, nodes) };
    this.L = buildRows(context, {
      rows: nodes,
      columns: nodes,
      expected: A.nonzeros / size ** 2,
      fill: (outputs) =>
        context.team.run(kernels('aggregation').traceBlocks, outputs.length, 1, {
          ...args,
          outputs,
        }),
    });
  }

  create(): Field {
    return this.context.arena.zeros('f64', this.space.length);
  }

  planes(field: Field): Field[] {
    const { size, stride, nodes } = this;
    return Array.from({ length: size }, (_, axis) =>
      field.subarray(axis * stride, axis * stride + nodes),
    );
  }

  /** out ← B x. */
  multiply(x: Field, out: Field): void {
    const { B, L, size, stride, nodes, context } = this;
    const { multiplyBlocks } = kernels('aggregation');
    context.team.run(multiplyBlocks, nodes, rowGrain(L), { B, size, stride, x, out });
  }

  /** The nodes next to a support, whose rows lack the neighbours that were fixed. */
  findHeld(): number[] {
    const { A, size, nodes, context } = this;
    const support = context.arena.uninitialized('f64', nodes);
    context.team.run(kernels('aggregation').measureSupport, nodes, rowGrain(A), {
      A,
      size,
      support,
    });
    const values = support.view();
    const least = Math.max(LEAST_SUPPORT, OVER_MEDIAN * values.slice().sort()[nodes >> 1]);
    const held: number[] = [];
    for (let node = 0; node < nodes; node++) if (values[node] > least) held.push(node);
    return held;
  }

  /** A copy of the traces with sorted columns, in which the held nodes have no neighbours. */
  traces(held: readonly number[]): HeapCopy {
    const own = childContext(this.context);
    const csr = transpose(own, this.L);
    const [indptr, indices, data] = [csr.indptr.view(), csr.indices.view(), csr.data.view()];
    for (const node of held) {
      for (let k = indptr[node]; k < indptr[node + 1]; k++) {
        const other = indices[k];
        if (other === node) continue;
        data[k] = 0;
        const mirror = indices.subarray(indptr[other], indptr[other + 1]).indexOf(node);
        if (mirror >= 0) data[indptr[other] + mirror] = 0;
      }
    }
    return { csr, arena: own.arena };
  }
}
