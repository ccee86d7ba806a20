import type { OrientedStencil } from '../../../operators/grid/uniform/stencil.js';
import type { Precision } from '../../../runtime/arena.js';
import type { CycleShape } from '../options.js';
import type { SmoothingPlan } from './smoothing.js';

/** All that is decided before anything is allocated. */
export interface Design {
  readonly stencil: OrientedStencil;
  readonly smoothing: SmoothingPlan;
  readonly shape: CycleShape;
  readonly precision: Precision;
}
