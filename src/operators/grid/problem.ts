// A diffusion problem after its options are checked. Axes are x, y, z, and x is fastest.

export type SideKind = 'dirichlet' | 'neumann' | 'periodic';

export type Triple<T> = readonly [T, T, T];

export interface Grid {
  /** How many axes the user gave. The rest have one unknown and Neumann sides, so no coupling. */
  readonly dimensions: 1 | 2 | 3;
  /** Unknowns per axis. */
  readonly shape: Triple<number>;
}

export const FREE = 0;
export const FIXED = 1;
export const SOLID = 2;

/** An axis with uneven spacing, in units of its mean spacing. `cellCounts` counts the gaps. */
export interface Grading {
  readonly gaps: Float64Array;
  /** Where each gap begins. */
  readonly starts: Float64Array;
  readonly least: number;
}

/** All that decides the matrix. Boundary and fixed values only change the right-hand side. */
export interface DiffusionProblem extends Grid {
  readonly scheme: 'difference' | 'element';
  /** The mean, on an axis with a grading. */
  readonly spacing: Triple<number>;
  readonly grading?: Triple<Grading | undefined>;
  /** The low and the high side of each axis. */
  readonly sides: Triple<readonly [SideKind, SideKind]>;
  /** σ: by unknown for differences, by cell for elements. */
  readonly coefficient: number | Float64Array;
  readonly reaction: number | Float64Array;
  /** FREE, FIXED or SOLID, by unknown. */
  readonly mask: Uint8Array | undefined;
}

/** A problem whose stencil is the same at every unknown, but for its sides. */
export interface UniformProblem extends DiffusionProblem {
  readonly scheme: 'difference';
  readonly coefficient: number;
  readonly reaction: number;
  readonly mask: undefined;
}

export function isUniform(problem: DiffusionProblem): problem is UniformProblem {
  return (
    problem.scheme === 'difference' &&
    typeof problem.coefficient === 'number' &&
    typeof problem.reaction === 'number' &&
    problem.mask === undefined &&
    problem.grading === undefined
  );
}

export function triple<T>(make: (axis: number) => T): Triple<T> {
  return [make(0), make(1), make(2)];
}

export function product(counts: readonly number[]): number {
  return counts.reduce((total, count) => total * count, 1);
}

/** All of a problem that says where its unknowns lie. */
export type Geometry = Omit<DiffusionProblem, 'coefficient' | 'reaction' | 'mask'>;

/** Elements per axis: those between the unknowns, and one more at each Dirichlet side. */
export function cellCounts({
  dimensions,
  shape,
  sides,
}: Pick<Geometry, 'dimensions' | 'shape' | 'sides'>): Triple<number> {
  return triple((axis) => {
    if (axis >= dimensions || sides[axis][0] === 'periodic') return shape[axis];
    return shape[axis] - 1 + sides[axis].filter((kind) => kind === 'dirichlet').length;
  });
}

/** How many spacings lie between a side and the unknown next to it. */
export function gapTo(side: SideKind, scheme: DiffusionProblem['scheme']): number {
  if (side === 'dirichlet') return 1;
  return side === 'neumann' && scheme === 'difference' ? 0.5 : 0;
}

/** The coordinate of an index along an axis, measured from the low side. */
export function position(geometry: Geometry, axis: number, index: number): number {
  if (axis >= geometry.dimensions) return 0;
  const [low] = geometry.sides[axis];
  const margin = gapTo(low, geometry.scheme);
  const grading = geometry.grading?.[axis];
  if (!grading) return (index + margin) * geometry.spacing[axis];
  const { gaps, starts } = grading;
  const steps = index + (low === 'dirichlet' ? 1 : 0);
  const gap = Math.max(0, Math.min(gaps.length - 1, Math.floor(steps)));
  const wall = low === 'dirichlet' ? 0 : margin * gaps[0];
  return (wall + starts[gap] + (steps - gap) * gaps[gap]) * geometry.spacing[axis];
}

/** The gap before (`end` 0) or after (1) an unknown, in spacings. A Neumann side mirrors the last one. */
export function gapBeside(
  { grading, sides }: Geometry,
  axis: number,
  index: number,
  end: number,
): number {
  const gaps = grading?.[axis]?.gaps;
  if (!gaps) return 1;
  const [low] = sides[axis];
  const gap = index + end - (low === 'dirichlet' ? 0 : 1);
  if (gap < 0) return gaps[low === 'periodic' ? gaps.length - 1 : 0];
  return gaps[Math.min(gaps.length - 1, gap)];
}

/** The spacings that an unknown stands for: half of each gap beside it. No element lies past a Neumann side. */
export function share(geometry: Geometry, axis: number, index: number): number {
  if (axis >= geometry.dimensions) return 1;
  const [low, high] = geometry.sides[axis];
  const before = gapBeside(geometry, axis, index, 0) / 2;
  const after = gapBeside(geometry, axis, index, 1) / 2;
  if (geometry.scheme === 'difference') return before + after;
  if (index === 0 && low === 'neumann') return after;
  return index === geometry.shape[axis] - 1 && high === 'neumann' ? before : before + after;
}

/** The indices along each axis of one entry of an array in which x is fastest. */
export function indicesOf([nx, ny]: Triple<number>, entry: number): Triple<number> {
  return [entry % nx, Math.floor(entry / nx) % ny, Math.floor(entry / (nx * ny))];
}

/** The unknown before, at and after each index of an axis, three a piece; -1 beyond a side. */
export function neighbourTable(count: number, periodic: boolean): Int32Array {
  const table = new Int32Array(3 * count);
  for (let i = 0; i < count; i++) {
    table[3 * i] = i - 1;
    table[3 * i + 1] = i;
    table[3 * i + 2] = i + 1;
  }
  table[0] = periodic ? count - 1 : -1;
  table[3 * count - 1] = periodic ? 0 : -1;
  return table;
}
