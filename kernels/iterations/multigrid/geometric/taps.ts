// Linear interpolation along one axis, from m = ⌊n/2⌋ evenly spaced coarse unknowns to n fine ones.
// The coarse ones need not lie on fine ones, but coarse unknown I reaches at most the five fine
// unknowns 2I - 1 + t, for the taps t = 0 to 4. Restriction is the transpose.

import { at, get, set } from '../../../common/access';
import { Real } from '../../../common/real';
import { Span } from '../../../common/span';
import { Axis, isPeriodic } from '../../../operators/grid/uniform-layout/grid';

// @shared
export const TAPS = 5;
/** Slots before I = 0 in each tap's table. Periodic axes have weights for I = -1 and I = m. */
const MARGIN = 4;

// @inline
export function tapTable(axis: Axis, tap: i32): usize {
  return at<Real>(axis.taps, tap * axis.tapStride + MARGIN);
}

// @inline
export function tapWeight(axis: Axis, tap: i32, coarse: i32): Real {
  return get<Real>(tapTable(axis, tap), coarse);
}

/**
 * Fills a zeroed table. Coarse unknown I lies at the fine index `origin + I·ratio`. The interpolant
 * falls to zero towards a Dirichlet side, and stays level towards a Neumann side.
 */
export function describeTaps(
  axis: Axis,
  taps: Span<Real>,
  tapStride: i32,
  origin: f64,
  ratio: f64,
): void {
  axis.taps = taps.start;
  axis.tapStride = tapStride;
  axis.nested = origin === 1 && ratio === 2;
  const count = axis.count >> 1;
  const wraps = isPeriodic(axis);
  for (let coarse = wraps ? -1 : 0; coarse < count + <i32>wraps; coarse++) {
    for (let tap = 0; tap < TAPS; tap++) {
      const fine = 2 * coarse - 1 + tap;
      if (!wraps && (fine < 0 || fine >= axis.count)) continue;
      let position = (<f64>fine - origin) / ratio;
      if (axis.before === 0) position = max(position, 0);
      if (axis.after === axis.count - 1) position = min(position, <f64>(count - 1));
      const weight = 1 - abs(position - <f64>coarse);
      if (weight > 1e-9) set<Real>(tapTable(axis, tap), coarse, <Real>weight);
    }
  }
}
