// Two- and three-grid analysis. The frequencies that alias on the coarsest grid, the harmonics,
// span a space that the cycle maps to itself. Running the cycle on each harmonic in turn gives a
// small matrix, and the cycle's spectrum is the union of these matrices' eigenvalues.
import type { Complex } from '../../dense/complex.js';
import { eigenvalues } from '../../dense/eigenvalues.js';
import { type CycleModel, centre, colours } from './model.js';

/** Stands in for the frequency 0, where the coarse operator may be singular. */
const LOWEST_FREQUENCY = 1e-4;

/** One grid's operators on its harmonics, which are numbered with the first axis fastest. */
interface FourierGrid {
  readonly centre: number;
  /** The stencil's eigenvalue for each harmonic. */
  readonly symbol: number[];
  /** The harmonic θ + π, which red-black relaxation couples with θ. */
  readonly partner: number[];
  /** The harmonic of the next grid that this one aliases to. */
  readonly alias: number[];
  /** The symbol of both full weighting and interpolation. */
  readonly transfer: number[];
}

/** The eigenvalues of a V-cycle on `depth` grids, for `samples` frequencies along each axis. */
export function multigridSpectrum(
  model: CycleModel,
  damping: number,
  depth: number,
  samples: number,
): Complex[] {
  // Red-black needs θ + π on the axes that are not coarsened too.
  const counts = model.coarsen.map((halved) => (halved ? 2 ** (depth - 1) : 2));
  return samplePoints(model, samples).flatMap((point) => {
    const theta = point.map((k, axis) =>
      Math.max(LOWEST_FREQUENCY, (k / (samples - 1)) * (Math.PI / counts[axis])),
    );
    const grids = buildGrids(model, theta, counts, depth);
    const zero = grids[0].symbol.map(() => 0);
    const columns = zero.map((_, harmonic) =>
      cycle(model, damping, grids, zero, zero.with(harmonic, 1)),
    );
    return eigenvalues(columns);
  });
}

/** The lattice of sample numbers, less the points that differ only by swapping alike axes. */
function samplePoints({ weights, coarsen }: CycleModel, samples: number): number[][] {
  let points: number[][] = [[]];
  weights.forEach((weight, axis) => {
    const twin = weights.findLastIndex(
      (other, earlier) => earlier < axis && other === weight && coarsen[earlier] === coarsen[axis],
    );
    points = points.flatMap((point) => {
      const least = twin < 0 ? 0 : point[twin];
      return Array.from({ length: samples - least }, (_, k) => [...point, least + k]);
    });
  });
  return points;
}

function buildGrids(
  model: CycleModel,
  theta: number[],
  counts: number[],
  depth: number,
): FourierGrid[] {
  if (depth === 0) return [];
  const { weights, reaction, coarsen } = model;
  const coarseCounts = counts.map((count, axis) => (coarsen[axis] ? count / 2 : count));
  const grid: FourierGrid = {
    centre: centre(model),
    symbol: [],
    partner: [],
    alias: [],
    transfer: [],
  };
  const size = counts.reduce((product, count) => product * count);
  for (let harmonic = 0; harmonic < size; harmonic++) {
    let symbol = reaction;
    let transfer = 1;
    let partner = 0;
    let alias = 0;
    for (let axis = 0, stride = 1, coarseStride = 1; axis < counts.length; axis++) {
      const count = counts[axis];
      const j = Math.floor(harmonic / stride) % count;
      const sineSquared = Math.sin(theta[axis] / 2 + (Math.PI * j) / count) ** 2;
      symbol += 4 * weights[axis] * sineSquared;
      if (coarsen[axis]) transfer *= 1 - sineSquared;
      partner += ((j + count / 2) % count) * stride;
      alias += (j % coarseCounts[axis]) * coarseStride;
      stride *= count;
      coarseStride *= coarseCounts[axis];
    }
    grid.symbol.push(symbol);
    grid.transfer.push(transfer);
    grid.partner.push(partner);
    grid.alias.push(alias);
  }
  const coarse = { ...model, weights: weights.map((w, axis) => (coarsen[axis] ? w / 4 : w)) };
  const coarseTheta = theta.map((angle, axis) => (coarsen[axis] ? 2 * angle : angle));
  return [grid, ...buildGrids(coarse, coarseTheta, coarseCounts, depth - 1)];
}

/** One V-cycle for A x = b, on the harmonics' amplitudes. */
function cycle(
  model: CycleModel,
  damping: number,
  grids: FourierGrid[],
  b: number[],
  x: number[],
): number[] {
  const { symbol, alias, transfer } = grids[0];
  if (grids.length === 1) return b.map((value, h) => value / symbol[h]);
  relax(model, damping, 0, grids[0], b, x);
  const coarseX = grids[1].symbol.map(() => 0);
  const coarseB = coarseX.slice();
  for (let h = 0; h < x.length; h++) coarseB[alias[h]] += transfer[h] * (b[h] - symbol[h] * x[h]);
  const correction = cycle(model, damping, grids.slice(1), coarseB, coarseX);
  for (let h = 0; h < x.length; h++) x[h] += transfer[h] * correction[alias[h]];
  relax(model, damping, 1, grids[0], b, x);
  return x;
}

function relax(
  model: CycleModel,
  damping: number,
  stage: 0 | 1,
  grid: FourierGrid,
  b: number[],
  x: number[],
): void {
  const { symbol, partner } = grid;
  const step = damping / grid.centre;
  if (model.smoother === 'jacobi') {
    for (let sweep = 0; sweep < model.sweeps[stage]; sweep++) {
      for (let h = 0; h < x.length; h++) x[h] += step * (b[h] - symbol[h] * x[h]);
    }
    return;
  }
  // Keeping one colour of the residual multiplies it by (1 ± e^{iπ·x}) / 2.
  for (const colour of colours(model, stage)) {
    for (let h = 0; h < x.length; h++) {
      const p = partner[h];
      if (p < h) continue;
      const change = (step * (b[h] - symbol[h] * x[h] + colour * (b[p] - symbol[p] * x[p]))) / 2;
      x[h] += change;
      x[p] += colour * change;
    }
  }
}
