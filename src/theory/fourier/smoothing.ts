// Smoothing analysis: the coarse correction is taken to remove the low frequencies exactly and to
// leave the others alone. A mode θ enters only through μ = 2 Σ weights[i] cos θᵢ / centre, its
// eigenvalue under undamped Jacobi, so the work does not grow with the dimension.
import type { Complex } from '../../dense/complex.js';
import { eigenvalues2x2 } from '../../dense/eigenvalues.js';
import { type CycleModel, centre, colours } from './model.js';

/** The eigenvalues of the cycle, for `samples` values of μ. The ends of μ's range are among them. */
export function smoothingSpectrum(model: CycleModel, damping: number, samples: number): Complex[] {
  const { all, high, uncoarsened } = reach(model);
  const spectrum: Complex[] = [{ re: 0, im: 0 }];
  const order = [...colours(model, 1), ...colours(model, 0)];
  const hasHighPairs = model.coarsen.indexOf(true) !== model.coarsen.lastIndexOf(true);
  for (let k = 0; k < samples; k++) {
    const t = k / (samples - 1);
    if (model.smoother === 'jacobi') {
      const mu = -all + t * (high + all);
      spectrum.push({ re: (1 - damping * (1 - mu)) ** (model.sweeps[0] + model.sweeps[1]), im: 0 });
      continue;
    }
    // Red-black couples θ with θ + π. If θ is low, only the entry from high to high survives.
    const [a, b, c, d] = redBlack(order, damping, -uncoarsened + t * (all + uncoarsened));
    spectrum.push({ re: (a - b - c + d) / 2, im: 0 });
    if (hasHighPairs) spectrum.push(...eigenvalues2x2(...redBlack(order, damping, t * high)));
  }
  return spectrum;
}

/**
 * The Jacobi damping that is best for the smoothing spectrum (1 - ω λ)^ν, with λ from α to β. It
 * balances the two ends, but under momentum a negative end must be a third of the positive one.
 */
export function bestJacobiDamping(model: CycleModel, momentum: boolean): number {
  const { all, high } = reach(model);
  const [alpha, beta] = [1 - high, 1 + all];
  const sweeps = model.sweeps[0] + model.sweeps[1];
  const ratio = momentum && sweeps % 2 === 1 ? 3 ** (-1 / sweeps) : 1;
  return (1 + ratio) / (beta + ratio * alpha);
}

/** The largest μ of all modes and of the high ones, and the uncoarsened axes' share of μ. */
function reach(model: CycleModel): { all: number; high: number; uncoarsened: number } {
  const diagonal = centre(model);
  let [all, weakest, uncoarsened] = [0, 1, 0];
  model.weights.forEach((weight, axis) => {
    const share = (2 * weight) / diagonal;
    all += share;
    if (model.coarsen[axis]) weakest = Math.min(weakest, share);
    else uncoarsened += share;
  });
  return { all, high: all - weakest, uncoarsened };
}

/** The matrix [[a, b], [c, d]] by which the half-sweeps act on a mode's red and black amplitudes. */
function redBlack(order: number[], damping: number, mu: number): [number, number, number, number] {
  const keep = 1 - damping;
  const take = damping * mu;
  let a = 1;
  let b = 0;
  let c = 0;
  let d = 1;
  for (let step = 0; step < order.length; step++) {
    if (order[step] === 1) {
      a = keep * a + take * c;
      b = keep * b + take * d;
    } else {
      c = keep * c + take * a;
      d = keep * d + take * b;
    }
  }
  return [a, b, c, d];
}
