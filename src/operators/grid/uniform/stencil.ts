import { balancingScale, type DiagonalError } from '../../system.js';
import { product, type SideKind, type Triple, triple, type UniformProblem } from '../problem.js';

export interface UniformAxis {
  readonly count: number;
  readonly sides: readonly [SideKind, SideKind];
  /** σ / spacing². */
  readonly weight: number;
  /** Set if it is the part of a longer axis from an even index on, and is coarsened as that is. */
  readonly window?: { readonly whole: UniformAxis; readonly first: number };
}

/** A constant stencil on a box. Rows run along its first axis, and layers follow along its last. */
export interface UniformStencil {
  readonly axes: Triple<UniformAxis>;
  readonly reaction: number;
}

/** A problem as the kernels hold it: `scale` times the matrix, with its axes in a new order. */
export interface OrientedStencil extends UniformStencil {
  readonly scale: number;
  /** The place among `axes` of the caller's x, y and z. */
  readonly places: Triple<number>;
}

/** Shorter rows spend more time between their SIMD loops than in them. */
const SHORTEST_GOOD_ROW = 48;

/** Rows get a long axis. Layers get the longer of the others, since threads share them out. */
function orderAxes(shape: Triple<number>): number[] {
  const row = shape[0] >= SHORTEST_GOOD_ROW ? 0 : shape.indexOf(Math.max(...shape));
  const others = [0, 1, 2].filter((axis) => axis !== row);
  return [row, ...others.sort((one, other) => shape[one] - shape[other])];
}

export function orient(problem: UniformProblem, order = orderAxes(problem.shape)): OrientedStencil {
  const { shape, sides, spacing, coefficient, reaction } = problem;
  const scaled = (scale: number): UniformStencil => ({
    reaction: scale * reaction,
    axes: triple((place) => {
      const axis = order[place];
      const weight = scale * (coefficient / (spacing[axis] * spacing[axis]));
      return { count: shape[axis], sides: sides[axis], weight };
    }),
  });
  const scale = balancingScale(diagonalOf(scaled(1)));
  return { ...scaled(scale), scale, places: triple((axis) => order.indexOf(axis)) };
}

function dirichletSides({ sides }: UniformAxis): number {
  return sides.filter((side) => side === 'dirichlet').length;
}

/** The coupling between neighbours, of which a single unknown has none. */
export function couplingOf({ count, weight }: UniformAxis): number {
  return count > 1 ? weight : 0;
}

function diagonalTerms({ axes, reaction }: UniformStencil): number[] {
  const neighbours = (axis: UniformAxis) => (axis.count > 1 ? 2 : dirichletSides(axis));
  return [...axes.map((axis) => neighbours(axis) * axis.weight), reaction];
}

/** The centre of the stencil away from Neumann sides, where a ghost takes one weight off it. */
export function diagonalOf(stencil: UniformStencil): number {
  return diagonalTerms(stencil).reduce((sum, term) => sum + term);
}

/** What rounding takes from the sum in `diagonalOf`, by Dekker's exact addition. */
export function diagonalErrorOf(stencil: UniformStencil): DiagonalError | undefined {
  let [sum, lost] = [0, 0];
  for (const term of diagonalTerms(stencil)) {
    lost += Math.min(sum, term) - (sum + term - Math.max(sum, term));
    sum += term;
  }
  if (lost === 0) return undefined;
  // Products with such a diagonal round too, and an iteration can fit x to some of that.
  const size = Math.abs(lost) + (sum * Number.EPSILON) / 8;
  return { size, mostResidual: (size * conditionOf(stencil)) / (2 * sum) };
}

export function sizeOf({ axes }: UniformStencil): number {
  return product(axes.map((axis) => axis.count));
}

export function nonzerosOf(stencil: UniformStencil): number {
  const size = sizeOf(stencil);
  const links = ({ count, sides }: UniformAxis) =>
    (size / count) * (sides[0] === 'periodic' && count > 2 ? count : count - 1);
  return stencil.axes.reduce((sum, axis) => sum + 2 * links(axis), size);
}

/** Whether the constants are in the null space. */
export function isFloating({ axes, reaction }: UniformStencil): boolean {
  return reaction === 0 && axes.every((axis) => dirichletSides(axis) === 0);
}

/** An estimate of the largest eigenvalue over the smallest that is not zero. */
export function conditionOf(stencil: UniformStencil): number {
  const halfWave = ({ weight, count }: UniformAxis) => weight * (Math.PI / (count + 1)) ** 2;
  const { axes, reaction } = stencil;
  const smallest = isFloating(stencil)
    ? Math.min(...axes.filter((axis) => axis.count > 1).map(halfWave))
    : axes.reduce((sum, axis) => sum + halfWave(axis) * (dirichletSides(axis) / 2) ** 2, reaction);
  return (2 * diagonalOf(stencil)) / smallest;
}
