// The real form of a Hermitian pencil has each eigenvalue twice: for x, and for i x.
import type { Doubles, Pairs, Pencil } from './pencil.js';

/** Half of the pairs, whose vectors are orthonormal as complex ones. */
export function dropPartners(
  pencil: Pencil,
  { values, vectors, steps }: Pairs,
  count: number,
  near = values[0],
): Pairs {
  const basis: Doubles[] = [];
  const kept: number[] = [];
  // Each complex direction that is still missing has at least twice this share of some vector.
  const least = 0.5 / count;
  // The farthest eigenvalue may have more copies than were asked for, so it comes last.
  const order = [...values.keys()].sort(
    (j, k) => Math.abs(values[j] - near) - Math.abs(values[k] - near),
  );
  for (const k of order) {
    if (kept.length === count) break;
    const x = vectors[k];
    const overlaps = pencil.space.dots(pencil.mass(x), [x, ...basis]).slice(1);
    if (overlaps.reduce((left, overlap) => left - overlap ** 2, 1) < least) continue;
    pencil.extend(basis, x);
    const partner = pencil.take();
    const [from, to] = [x.view(), partner.view()];
    for (let i = 0; i < from.length; i += 2) {
      to[i] = -from[i + 1];
      to[i + 1] = from[i];
    }
    basis.push(partner);
    kept.push(k);
  }
  kept.sort((j, k) => j - k);
  return { values: kept.map((k) => values[k]), vectors: kept.map((k) => vectors[k]), steps };
}
