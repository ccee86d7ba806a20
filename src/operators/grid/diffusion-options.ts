import type { NumberArray } from '../../validation.js';

/** Values over a grid or one of its sides: one for all, an array with x fastest, or by position. */
export type Field = number | NumberArray | ((x: number, y: number, z: number) => number);

/**
 * The condition on one side. An array has one value for each unknown next to the side. A `flux` is
 * σ ∂u/∂n along the outward normal, so a positive one flows in. Both default to 0.
 */
export type Side =
  | 'dirichlet'
  | 'neumann'
  | 'periodic'
  | { readonly type: 'dirichlet'; readonly value?: Field }
  | { readonly type: 'neumann'; readonly flux?: Field }
  | { readonly type: 'periodic' };

/** One condition for all sides, or by axis for both its sides or for `[low, high]`. */
export type Boundary = Side | { readonly [Axis in 'x' | 'y' | 'z']?: Side | readonly [Side, Side] };

/** The options of `diffusion`. */
export interface DiffusionOptions {
  /** The unknowns along each of one, two or three axes. x is fastest in every array. */
  shape: readonly number[];
  /** σ ≥ 0: one value for each unknown, or for each cell with elements. The default is 1. */
  coefficient?: Field;
  /** Finite differences with harmonic means (the default), or bilinear or trilinear elements. */
  scheme?: 'difference' | 'element';
  /** The distance between unknowns, on all axes or by axis, where an array gives each gap. The default is 1. */
  spacing?: number | readonly (number | NumberArray)[];
  /** The conditions on the sides. Those not named are Dirichlet, with the value 0. */
  boundary?: Boundary;
  /** The factor ≥ 0 of u, such as 1/Δt in an implicit time step. The default is 0. */
  reaction?: Field;
  /** For each unknown: 0 if it is free, 1 if it is fixed, 2 if it is solid, so that no flux enters. */
  mask?: NumberArray;
  /** The values of the fixed cells. Other cells' values are not read. The default is 0. */
  fixed?: Field;
}
