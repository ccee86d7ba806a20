// The makers of grids. They hand the automatic choice its methods for grids, so that the bundle of a
// program which makes no grid has none of those.
import { blackBoxMultigrid } from '../iterations/multigrid/black-box/index.js';
import { geometricMultigrid } from '../iterations/multigrid/geometric/index.js';
import { createDiffusion } from '../operators/grid/diffusion.js';
import type { DiffusionOperator } from '../operators/grid/diffusion-operator.js';
import type { DiffusionOptions } from '../operators/grid/diffusion-options.js';
import type { GridOperator } from '../operators/grid/grid-operator.js';
import { createStencil, type StencilOptions } from '../operators/grid/stencil.js';
import { offerIterations } from './plan.js';

/** @internal Whatever makes a grid for a solver calls this first. */
export function offerGridIterations(): void {
  offerIterations({
    geometric: () => geometricMultigrid(),
    'black-box': () => blackBoxMultigrid(),
  });
}

/**
 * The operator `-div(σ grad u) + reaction·u` on a grid in one, two or three dimensions. With only a
 * shape, it is the Laplacian with Dirichlet sides: in 2D, the stencil (4, -1, -1, -1, -1).
 *
 * @example
 * const plate = diffusion({
 *   shape: [300, 200],
 *   boundary: { x: [{ type: 'dirichlet', value: 1 }, 'dirichlet'], y: 'neumann' },
 * });
 * const { x } = await solve(plate, plate.source(0));
 */
export function diffusion(options: DiffusionOptions): DiffusionOperator {
  offerGridIterations();
  return createDiffusion(options, false);
}

/**
 * Your own compact stencil, of up to 3, 9 or 27 points. It may vary from point to point, and need
 * not be symmetric.
 *
 * @example
 * const convection = stencil({
 *   shape: [300, 200],
 *   weights: [
 *     [0, -1, 0],
 *     [-1.5, 4.5, -1],
 *     [0, -1, 0],
 *   ],
 * });
 */
export function stencil(options: StencilOptions): GridOperator {
  offerGridIterations();
  return createStencil(options);
}
