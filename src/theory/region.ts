import type { Complex } from '../dense/complex.js';
import { checkFinite, checkPositive } from '../validation.js';

const HALF_TURN_POINTS = 120;

/**
 * The outline of the harmless region: the eigenvalues `b` with `momentumFactor(c, b) ≤ factor`.
 * It is a closed polygon round 0, whose last point repeats its first.
 */
export function harmlessRegion(c: number, factor: number): Complex[] {
  checkFinite('harmlessRegion: c', c);
  const r = checkPositive('harmlessRegion: factor', factor);
  // One root is λ = r e^{iφ} where b = λ² / ((1 + c) λ - c). The other root, c b / λ, is no larger
  // only while cos φ stays on one side of `crossing`; beyond it the curve makes an outer loop.
  const crossing = (r * (1 + c)) / (2 * c);
  const limit = Math.abs(crossing) < 1 && c !== -1 ? Math.acos(crossing) : undefined;
  const [from, to] =
    limit === undefined ? [0, Math.PI] : crossing > 0 ? [limit, Math.PI] : [0, limit];
  const half = Array.from({ length: HALF_TURN_POINTS + 1 }, (_, k) => {
    const angle = from + ((to - from) * k) / HALF_TURN_POINTS;
    const [re, im] = [(1 + c) * r * Math.cos(angle) - c, (1 + c) * r * Math.sin(angle)];
    const modulus = r ** 2 / Math.hypot(re, im);
    const argument = 2 * angle - Math.atan2(im, re);
    return { re: modulus * Math.cos(argument), im: modulus * Math.sin(argument) };
  });
  const mirrored = half.slice(1, -1).map(({ re, im }) => ({ re, im: -im }));
  return [...half, ...mirrored.reverse(), half[0]];
}
