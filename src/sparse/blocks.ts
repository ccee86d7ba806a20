// A matrix from a table of smaller ones.
import { InputError } from '../errors.js';
import { allocateCsr, describeShape } from './algebra.js';
import type { CsrArrays } from './csr.js';
import { checkShape } from './input.js';

type BlockTable = readonly (readonly (CsrArrays | undefined)[])[];

/** Where each block row (axis 0) or block column (axis 1) starts, and then where the last ends. */
function offsetsAlong(place: string, blocks: BlockTable, axis: 0 | 1): number[] {
  const unit = axis === 0 ? 'row' : 'column';
  const offsets = [0];
  for (let line = 0; line < (axis === 0 ? blocks : blocks[0]).length; line++) {
    const members = axis === 0 ? blocks[line] : blocks.map((row) => row[line]);
    const [first, ...others] = members.filter((block) => block !== undefined);
    if (!first) {
      throw new InputError(`${place}: block ${unit} ${line} is all null, so its size is unknown`);
    }
    const odd = others.find(({ shape }) => shape[axis] !== first.shape[axis]);
    if (odd) {
      throw new InputError(
        `${place}: block ${unit} ${line} has a ${describeShape(first)} and a ` +
          `${describeShape(odd)} matrix, which must have the same number of ${unit}s`,
      );
    }
    offsets.push(offsets[line] + first.shape[axis]);
  }
  return offsets;
}

/** The table's rows must have one length, of at least 1. */
export function joinBlocks(place: string, blocks: BlockTable): CsrArrays {
  const tops = offsetsAlong(place, blocks, 0);
  const lefts = offsetsAlong(place, blocks, 1);
  const shape = checkShape(place, [tops.at(-1), lefts.at(-1)]);
  const count = blocks.flat().reduce((total, block) => total + (block?.data.length ?? 0), 0);
  const result = allocateCsr(place, shape, count);
  const { indptr } = result;
  // Each row's length goes two places late, as in `transposeOf`.
  const each = (visit: (block: CsrArrays, top: number, left: number) => void): void => {
    blocks.forEach((row, i) => {
      row.forEach((block, j) => {
        if (block) visit(block, tops[i], lefts[j]);
      });
    });
  };
  each(({ indptr: starts, shape: [rows] }, top) => {
    const last = Math.min(rows, shape[0] - top - 1);
    for (let row = 0; row < last; row++) indptr[top + row + 2] += starts[row + 1] - starts[row];
  });
  for (let row = 2; row <= shape[0]; row++) indptr[row] += indptr[row - 1];
  each((block, top, left) => append(block, top, left, result));
  return result;
}

function append(block: CsrArrays, top: number, left: number, target: CsrArrays): void {
  const { indptr: starts, indices: columns, data: values } = block;
  const { indptr, indices, data } = target;
  for (let row = 0, k = 0; row < block.shape[0]; row++) {
    let place = indptr[top + row + 1];
    for (const end = starts[row + 1]; k < end; k++) {
      indices[place] = left + columns[k];
      data[place++] = values[k];
    }
    indptr[top + row + 1] = place;
  }
}
