// Matrices in the form that the solve phase reads. kernels/common/slices.ts has the format.
import type { HeapArray, Precision, Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import type { Records } from '../../runtime/generated/kernels.js';
import { kernels } from '../../runtime/kernels.js';
import { profile } from '../../runtime/profile.js';
import { oneThread, type Team } from '../../runtime/team.js';
import { BLOCK_ENTRIES, type HeapCsr, rowGrain } from '../../sparse/csr.js';
import type { Layout, Plan } from './layout.js';

export function bytesOf(...arrays: HeapArray[]): number {
  return arrays.reduce((sum, array) => sum + array.at(array.length) - array.pointer, 0);
}

/** The slices of one matrix, or those of L and then those of U. */
export class Slices {
  readonly bytes: number;

  constructor(
    /** The slices in each part. */
    readonly count: number,
    /** How many make a block of work. */
    readonly grain: number,
    readonly table: HeapArray<'i32'>,
    readonly columns: HeapArray<'i32'>,
    readonly values: Vector,
  ) {
    this.bytes = bytesOf(table, columns, values);
  }

  /** For a matrix of one part: out ← M x, or with `add`, out ← out + M x. */
  multiply(team: Team, x: Vector, out: Vector, add: boolean): void {
    profile.moves(this.bytes + bytesOf(x) + bytesOf(out) * (add ? 2 : 1));
    team.run(kernels('product', x.type).transfer, this.count, this.grain, {
      matrix: this,
      x,
      out,
      add,
    });
  }
}

/** A = L + D + U, where L couples each row to those before it in a sweep, and U to those after. */
export interface SplitMatrix {
  readonly layout: Layout;
  readonly parts: Slices;
  /** D, by slot, in the precision of the parts. */
  readonly diagonal: Vector;
}

/** The slot of each row or of each column, or -1 to leave it out. */
export interface SlotMap {
  readonly slots?: HeapArray<'i32'>;
  readonly slices: number;
}

/** Slices a matrix of any shape. Rows or columns that have no map keep their order. */
export function sliceMatrix(
  csr: HeapCsr,
  { rows, columns }: { rows?: SlotMap; columns?: SlotMap },
  precision: Precision,
  context: Context,
): Slices {
  const { countEntries, scatterWhole } = kernels('slicing', precision);
  const { team } = context;
  const count = rows?.slices ?? Math.ceil(csr.rows / 4);
  const args = { A: csr, rowMap: rows?.slots, columnMap: columns?.slots };
  return context.arena.scoped((scratch) => {
    const lengths = scratch.zeros('i32', 4 * count);
    team.run(countEntries, csr.rows, rowGrain(csr), { ...args, lengths });
    return build(count, lengths, precision, context, (out) =>
      team.run(scatterWhole, csr.rows, rowGrain(csr), { ...args, out }),
    );
  });
}

export function splitMatrix(
  csr: HeapCsr,
  plan: Plan,
  precision: Precision,
  context: Context,
): SplitMatrix {
  const { ranks, lengths, ...layout } = plan;
  const { scatterSplit } = kernels('slicing', precision);
  const diagonal = context.arena.zeros(precision, 4 * layout.slices);
  const args = { A: csr, map: layout.slots, ranks, slotCount: diagonal.length, diagonal };
  const parts = build(layout.slices, lengths, precision, context, (out) =>
    context.team.run(scatterSplit, csr.rows, rowGrain(csr), { ...args, out }),
  );
  return { layout, parts, diagonal };
}

/** Aᵀ in the same layout, which suits it too: rows are kept apart whichever reads the other. */
export function transposeSplit(
  { layout, parts, diagonal }: SplitMatrix,
  context: Context,
): SplitMatrix {
  const { transposeSplit } = kernels('slicing', diagonal.type);
  const { length } = diagonal;
  return context.arena.scoped((scratch) => {
    const [columns, entries] = [0, 1].map(() => scratch.uninitialized('i32', length + 1));
    const [lengths, placed] = [0, 1].map(() => scratch.zeros('i32', 2 * length));
    const args = { matrix: parts, swaps: layout.slots !== undefined, columns, entries };
    oneThread.run(transposeSplit, length, 4 * parts.grain, { ...args, placed: lengths });
    const transposed = build(parts.count, lengths, diagonal.type, context, (out) =>
      oneThread.run(transposeSplit, length, 4 * parts.grain, { ...args, placed, out }),
    );
    return { layout, parts: transposed, diagonal };
  });
}

/** The layout's map, less the slices that have no entry in U. */
export function rowsWithUpper({ layout, parts }: SplitMatrix, { arena, team }: Context): SlotMap {
  if (!layout.slots) return layout;
  const slots = arena.uninitialized('i32', layout.slots.length);
  team.run(kernels('slicing', parts.values.type).keepRowsWithUpper, slots.length, BLOCK_ENTRIES, {
    map: layout.slots,
    table: parts.table,
    upper: parts.count,
    kept: slots,
  });
  return { slots, slices: layout.slices };
}

/** The matrix in f32. It shares all but the values, and those too if they are f32 already. */
export function roundedToSingle(matrix: SplitMatrix, { arena, team }: Context): SplitMatrix {
  if (matrix.diagonal.type === 'f32') return matrix;
  const { count, grain, table, columns } = matrix.parts;
  const [values, diagonal] = [matrix.parts.values, matrix.diagonal].map((doubles) => {
    const singles = arena.uninitialized('f32', doubles.length);
    team.run(kernels('vector', 'f64').copyToF32, doubles.length, BLOCK_ENTRIES, {
      a: 1,
      x: doubles.as('f64'),
      y: singles,
    });
    return singles;
  });
  return {
    layout: matrix.layout,
    parts: new Slices(count, grain, table, columns, values),
    diagonal,
  };
}

/** `lengths` has the entries in each slot, for one part of `count` slices or for two, and is spent. */
function build(
  count: number,
  lengths: HeapArray<'i32'>,
  precision: Precision,
  { arena, team }: Context,
  scatter: (out: Records['Draft']) => void,
): Slices {
  const { placeValues, chooseKinds, placeColumns, packColumns } = kernels('slicing', precision);
  const all = lengths.length / 4;
  const table = arena.uninitialized('i32', 2 * all + 2);
  const quads = oneThread.run(placeValues, all, BLOCK_ENTRIES, { lengths, table });
  const values = arena.uninitialized(precision, 4 * quads);
  const grain = Math.ceil(((BLOCK_ENTRIES / 4) * count) / (quads + count)) || 1;
  return arena.scoped((scratch) => {
    const draft = { lengths, table, values, columns: scratch.uninitialized('i32', 4 * quads) };
    scatter(draft);
    team.run(chooseKinds, all, grain, { out: draft });
    const words = oneThread.run(placeColumns, all, BLOCK_ENTRIES, { slices: all, table });
    const columns = arena.uninitialized('i32', words);
    team.run(packColumns, all, grain, { from: draft, columns });
    return new Slices(count, grain, table, columns, values);
  });
}
