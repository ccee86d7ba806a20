import { InputError } from '../../errors.js';
import { checkPositive, isArray } from '../../validation.js';
import { cellCounts, type Geometry, type Grading, triple } from './problem.js';

type Layout = Pick<Geometry, 'dimensions' | 'shape' | 'sides'>;

const PLACE = 'diffusion: spacing';

export function readSpacing(
  spacing: unknown,
  layout: Layout,
): Pick<Geometry, 'spacing' | 'grading'> {
  const { dimensions } = layout;
  if (isArray(spacing) && spacing.length !== dimensions) {
    throw new InputError(
      `${PLACE} has length ${spacing.length}, but shape has ${dimensions}; give a number or an array for each axis`,
    );
  }
  const axes = triple((axis): { mean: number; grading?: Grading } => {
    if (axis >= dimensions) return { mean: 1 };
    if (!isArray(spacing)) return { mean: checkPositive(PLACE, spacing) };
    const [place, given] = [`${PLACE}[${axis}]`, spacing[axis]];
    return isArray(given)
      ? readGaps(place, given, cellCounts(layout)[axis])
      : { mean: checkPositive(place, given) };
  });
  const isGraded = axes.some(({ grading }) => grading);
  return {
    spacing: triple((axis) => axes[axis].mean),
    ...(isGraded && { grading: triple((axis) => axes[axis].grading) }),
  };
}

function readGaps(place: string, given: ArrayLike<unknown>, count: number) {
  if (count === 0) {
    throw new InputError(
      `${place} must be a number, as its axis has one unknown between two Neumann sides`,
    );
  }
  if (given.length !== count) {
    throw new InputError(
      `${place} has length ${given.length}, but ${count} values are needed: one for each gap between two unknowns, or between one and a Dirichlet side`,
    );
  }
  const lengths = Float64Array.from(given, (gap, at) => checkPositive(`${place}[${at}]`, gap));
  if (lengths.every((gap) => gap === lengths[0])) return { mean: lengths[0] };
  const mean = lengths.reduce((sum, gap) => sum + gap / count, 0);
  const gaps = lengths.map((gap) => gap / mean);
  const starts = new Float64Array(count);
  for (let at = 1; at < count; at++) starts[at] = starts[at - 1] + gaps[at - 1];
  return { mean, grading: { gaps, starts, least: gaps.reduce((a, b) => Math.min(a, b)) } };
}
