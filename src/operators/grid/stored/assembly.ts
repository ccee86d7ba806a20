import type { Context } from '../../../runtime/context.js';
import type { Cells, GridLayout } from './layout.js';
import type { Axes } from './offsets.js';
import type { GridArray } from './planes.js';
import type { ExactOperator } from './stored-stencil.js';

/** An operator in the heap, and what was learnt while it was loaded. */
export interface Assembly {
  /** `scale · A`. */
  readonly exact: ExactOperator;
  readonly scale: number;
  /** About the size of its largest entry. */
  readonly largest: number;
  /** The largest coefficient over the smallest that is not zero. */
  readonly contrast: number;
  /** Whether f32 may lose entries that only `exact` knows of. */
  readonly mayUnderflow?: boolean;
  /** About the condition number that the box would have with an even coefficient and no mask. */
  readonly condition: number;
  /** In f32, and positive at the free unknowns, if a mask makes padding of the others. */
  readonly states?: GridArray;
  /** False if no component can float, which saves the search. */
  readonly mayFloat: boolean;
  /** Frees what `exact` holds, once an f64 stencil has taken its place. */
  release?(): void;
  /** Loads a source that differs only in its fields into the same arrays. */
  change?(source: StencilSource): { assembly: Assembly; changed: Cells } | undefined;
}

/** An operator that can be stored as a compact stencil. */
export interface StencilSource {
  readonly layout: GridLayout;
  /** About how many arrays of one value an unknown its stencil takes. */
  readonly arrays: number;
  /** About how many bytes an unknown the exact operator takes. */
  readonly exactBytes: number;
  /** The axes along which cells are thin in only a part of the grid, so that lines must be relaxed. */
  readonly lineAxes?: Axes;
  assemble(context: Context): Assembly;
}
