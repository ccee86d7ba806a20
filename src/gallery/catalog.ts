// The gallery by name, for the command line.

import type { DiffusionOptions } from '../operators/grid/diffusion-options.js';
import type { Operator } from '../operators/operator.js';
import { asSparse, SparseMatrix } from '../operators/sparse/matrix.js';
import { diffusion } from '../solver/grids.js';
import { convectionRecipe } from './convection.js';
import { elasticityRecipe } from './elasticity.js';
import { gridRecipes as grids } from './grids.js';
import { type MeshPart, shuffleMatrix, shuffleValues } from './meshes.js';
import { type Share, WHOLE } from './share.js';
import { triangleRecipes as triangles } from './triangles.js';

export interface GalleryProblem {
  readonly A: Operator;
  /** With these, a node has `blockSize` unknowns and as many coordinates. */
  readonly coordinates?: Float64Array;
  readonly blockSize?: number;
}

export interface CatalogEntry {
  readonly description: string;
  /** Whether the seed changes it. */
  readonly random?: true;
  /**
   * Whether b should be A times a random vector. A random b makes x so large inside the stiff
   * inclusions that rounding it to doubles alone leaves a residual above 1e-8.
   */
  readonly stiff?: true;
  /** `size` counts nodes along each axis. */
  build(size: number, seed: number): GalleryProblem;
  /** What describes one share of it, with no work or memory spent on the rest. */
  part(size: number, seed: number, share: Share): DiffusionOptions | MeshPart;
}

function entry(
  description: string,
  part: CatalogEntry['part'],
  traits?: Pick<CatalogEntry, 'random' | 'stiff'>,
): CatalogEntry {
  function build(size: number, seed: number): GalleryProblem {
    const whole = part(size, seed, WHOLE);
    if (!('rows' in whole)) return { A: diffusion(whole) };
    const { rows, ...nodes } = whole;
    return { A: SparseMatrix.adopt(rows), ...nodes };
  }
  return { description, ...traits, build, part };
}

const random = true;
const stiff = true;

export const catalog: Readonly<Record<string, CatalogEntry>> = {
  poisson2d: entry('five-point Laplacian', grids.poisson2d),
  poisson3d: entry('seven-point Laplacian', grids.poisson3d),
  lognormal2d: entry('bilinear elements, log-normal coefficient', grids.lognormal2d, { random }),
  lognormal3d: entry('trilinear elements, log-normal coefficient', grids.lognormal3d, { random }),
  uniform2d: entry('bilinear elements, coefficient uniform on (0, 1)', grids.uniform2d, { random }),
  jumps2d: entry('square inclusions that conduct 1e6 times better', grids.jumps2d, { stiff }),
  jumps3d: entry('cubic inclusions that conduct 1e6 times better', grids.jumps3d, { stiff }),
  stretched2d: entry('Laplacian on cells stretched 100 times', grids.stretched2d),
  obstacles2d: entry('pressure in a channel with obstacles', grids.obstacles2d),
  triangles2d: entry('Laplacian on unstructured triangles', triangles.triangles2d, { random }),
  triangleJumps2d: entry(
    'triangles, with 1e6 jumps in the coefficient',
    triangles.triangleJumps2d,
    { random, stiff },
  ),
  anisotropic2d: entry('triangles, with rotated anisotropy of 100', triangles.anisotropic2d, {
    random,
  }),
  convection2d: entry('convection-diffusion in a circling wind', convectionRecipe),
  elasticity3d: entry('elasticity of a clamped block, three unknowns a node', elasticityRecipe),
};

/** The problem as a sparse matrix, with its nodes numbered at random. */
export function shuffleProblem(
  { A, coordinates, blockSize }: GalleryProblem,
  seed: number,
): GalleryProblem {
  return {
    A: shuffleMatrix(asSparse(A, 'a shuffle'), seed, blockSize),
    coordinates: coordinates && shuffleValues(coordinates, seed, blockSize ?? 1),
    blockSize,
  };
}
