// Model problems on grids. `size` is the number of unknowns along each axis.
import { checkGrid } from '../operators/grid/diffusion.js';
import type { DiffusionOperator } from '../operators/grid/diffusion-operator.js';
import type { DiffusionOptions } from '../operators/grid/diffusion-options.js';
import { SOLID } from '../operators/grid/problem.js';
import { seededRandom } from '../random.js';
import { diffusion } from '../solver/grids.js';
import { checkInteger } from '../validation.js';
import { type Share, WHOLE } from './share.js';

/** A problem's options. Its arrays cover only the share of the last axis. */
export type GridRecipe = (size: number, seed: number, share: Share) => DiffusionOptions;

interface CoefficientField {
  /** The random numbers that one value uses up. */
  readonly draws: number;
  draw(random: () => number): number;
}

/** The exponential of a standard normal number, by the Box-Muller transform. */
const LOGNORMAL: CoefficientField = {
  draws: 2,
  draw: (random) => Math.exp(Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random())),
};
const UNIFORM: CoefficientField = { draws: 1, draw: (random) => random() };

function cube(name: string, size: number, dimensions: number, share: Share): number[] {
  const shape = new Array(dimensions).fill(checkInteger(`${name}: size`, size, 1));
  const [first, end] = share(size);
  checkGrid(name, [...shape.slice(1), Math.max(1, end - first)]);
  return shape;
}

function laplacian(name: string, dimensions: number, spacing?: number[]): GridRecipe {
  return (size, _, share) => ({ shape: cube(name, size, dimensions, share), spacing });
}

function randomCells(
  name: string,
  dimensions: number,
  { draws, draw }: CoefficientField,
): GridRecipe {
  return (size, seed, share) => {
    const shape = cube(name, size, dimensions, share);
    // There is one more layer of cells than of unknowns, and it goes with the last of those.
    const [first, end] = share(size).map(
      (layer) => (layer === size ? size + 1 : layer) * (size + 1) ** (dimensions - 1),
    );
    const random = seededRandom(checkInteger(`${name}: seed`, seed, 0), draws * first);
    const coefficient = new Float64Array(end - first);
    for (let i = 0; i < coefficient.length; i++) coefficient[i] = draw(random);
    return { shape, scheme: 'element', coefficient };
  };
}

/** Five inclusions along each axis, each half of its period wide, conduct 1e6 times better. */
function inclusions(name: string, dimensions: number): GridRecipe {
  return (size, _, share) => {
    const inside = (at: number) => Math.abs((((5 * at) / (size + 1)) % 1) - 0.5) < 0.25;
    return {
      shape: cube(name, size, dimensions, share),
      coefficient: (x, y, z) =>
        inside(x) && inside(y) && (dimensions === 2 || inside(z)) ? 1e6 : 1,
    };
  };
}

const channel: GridRecipe = (size, _, share) => {
  const shape = cube('obstacles2d', size, 2, share);
  const [first, end] = share(size);
  const mask = new Uint8Array(size * (end - first));
  for (let j = first; j < end; j++) {
    for (let i = 0; i < size; i++) {
      const [x, y] = [(i + 0.5) / size, (j + 0.5) / size];
      const inDisc = Math.hypot(x - 0.25, y - 0.4) < 0.1 || Math.hypot(x - 0.5, y - 0.7) < 0.07;
      const inWall = i === Math.floor(0.75 * size) && y < 0.6;
      if (inDisc || inWall) mask[i + size * (j - first)] = SOLID;
    }
  }
  return { shape, mask, boundary: { x: ['neumann', 'dirichlet'], y: 'neumann' } };
};

/** @internal */
export const gridRecipes = {
  poisson2d: laplacian('poisson2d', 2),
  poisson3d: laplacian('poisson3d', 3),
  lognormal2d: randomCells('lognormal2d', 2, LOGNORMAL),
  lognormal3d: randomCells('lognormal3d', 3, LOGNORMAL),
  uniform2d: randomCells('uniform2d', 2, UNIFORM),
  jumps2d: inclusions('jumps2d', 2),
  jumps3d: inclusions('jumps3d', 3),
  stretched2d: laplacian('stretched2d', 2, [1, 100]),
  obstacles2d: channel,
};

function whole(name: keyof typeof gridRecipes, size: number, seed = 0): DiffusionOperator {
  return diffusion(gridRecipes[name](size, seed, WHOLE));
}

/** The five-point Laplacian with Dirichlet sides. */
export function poisson2d(size: number): DiffusionOperator {
  return whole('poisson2d', size);
}

/** The seven-point Laplacian with Dirichlet sides. */
export function poisson3d(size: number): DiffusionOperator {
  return whole('poisson3d', size);
}

/** Bilinear elements with an independent log-normal σ in each cell (μ = 0, σ = 1). */
export function lognormal2d(size: number, seed = 0): DiffusionOperator {
  return whole('lognormal2d', size, seed);
}

/** Trilinear elements with an independent log-normal σ in each cell (μ = 0, σ = 1). */
export function lognormal3d(size: number, seed = 0): DiffusionOperator {
  return whole('lognormal3d', size, seed);
}

/** Bilinear elements with an independent σ in each cell, uniform on (0, 1). */
export function uniform2d(size: number, seed = 0): DiffusionOperator {
  return whole('uniform2d', size, seed);
}

/** Differences with σ = 1e6 in 25 square inclusions, and 1 round them. */
export function jumps2d(size: number): DiffusionOperator {
  return whole('jumps2d', size);
}

/** Differences with σ = 1e6 in 125 cubic inclusions, and 1 round them. */
export function jumps3d(size: number): DiffusionOperator {
  return whole('jumps3d', size);
}

/** The five-point Laplacian on cells that are 100 times as tall as they are wide. */
export function stretched2d(size: number): DiffusionOperator {
  return whole('stretched2d', size);
}

/** The pressure in a channel with one open end, two discs and a wall one cell thick. */
export function obstacles2d(size: number): DiffusionOperator {
  return whole('obstacles2d', size);
}
