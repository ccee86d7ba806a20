// Where the unknowns of each node lie among the rows of a matrix.

/** A node's unknowns are consecutive, or with `byAxis`, all nodes' first unknowns come before any second one. */
export interface Nodes {
  readonly blockSize: number;
  readonly byAxis?: boolean;
}

/** Row k of a node is `node * step + k * apart`. */
export interface NodeRows {
  readonly count: number;
  readonly size: number;
  readonly step: number;
  readonly apart: number;
}

export const SINGLE_ROWS: Nodes = { blockSize: 1 };

export function rowsOfNodes(rows: number, { blockSize: size, byAxis }: Nodes): NodeRows {
  const count = rows / size;
  return { count, size, step: byAxis ? 1 : size, apart: byAxis ? count : 1 };
}

export function nodeOf(row: number, { count, step }: NodeRows): number {
  return Math.floor(row / step) % count;
}

export function axisOf(row: number, { size, apart }: NodeRows): number {
  return Math.floor(row / apart) % size;
}
