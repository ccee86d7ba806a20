// The operator B whose null vector is an elastic body's shape: see positions.ts.
import type { HeapCopy } from '../../../operators/sparse/snapshot.js';
import type { HeapArray } from '../../../runtime/arena.js';
import { type Context, childContext } from '../../../runtime/context.js';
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

export class Dilation {
  readonly space: LocalSpace;
  private readonly nodes: number;
  private readonly stride: number;
  /** The traces of A's blocks. */
  private readonly L: HeapCsr;

  constructor(
    private readonly context: Context,
    private readonly A: HeapCsr,
    private readonly size: number,
  ) {
    const nodes = A.rows / size;
    this.nodes = nodes;
    this.stride = 4 * Math.ceil(nodes / 4);
    this.space = new LocalSpace(context, size * this.stride);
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
    const { A, L, size, stride, nodes } = this;
    const { team } = this.context;
    const products = this.planes(out);
    for (const [axis, plane] of this.planes(x).entries()) {
      team.run(kernels('rows').multiplyRows, nodes, rowGrain(L), {
        A: L,
        x: plane,
        out: products[axis],
      });
    }
    const { subtractTransposed } = kernels('aggregation');
    team.run(subtractTransposed, nodes, Math.ceil(rowGrain(A) / size), { A, size, stride, x, out });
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
