// What the automatic choice knows, and what it answers. Everything in this folder is a pure
// function of these, with costs that are counted and never timed, so a choice can be repeated.

/** A constant grid has constant coefficients and no mask. */
export type OperatorKind = 'constant-grid' | 'grid' | 'matrix' | 'matrix-free';

/** What is measured of a matrix: see `Survey`, `RowSums` and level-sets.ts. */
export interface MatrixFacts {
  readonly symmetric: boolean;
  readonly diagonal: 'positive' | 'negative' | 'mixed' | 'zero';
  readonly constraintShare: number;
  readonly dominance: number;
  readonly positiveShare: number;
  readonly needsDouble: boolean;
  /** Whether the rows of some connected part all sum to zero. */
  readonly floats: boolean;
  /** The entries in a row, on average. */
  readonly meanLength: number;
  readonly rowSums: { readonly low: number; readonly imbalance: number };
  expansion(): number;
  separator(): number;
  blockSize(): number;
}

export interface Facts {
  readonly operator: OperatorKind;
  readonly entries: number;
  /** Under MPI, where nothing can be factored and less is known of a matrix. */
  readonly distributed?: { readonly symmetric?: boolean };
  /** The names of the methods that the caller chose. */
  readonly namedIteration?: string;
  readonly namedAccelerator?: string;
  /** Whether the caller gave coordinates, a near-null space, a block size or a gradient. */
  readonly hinted: boolean;
  /** Whether the setup will serve one right-hand side. */
  readonly isSingleUse?: boolean;
  /** Whether it is the real form of a complex matrix. */
  readonly isComplex?: boolean;
  readonly matrix?: MatrixFacts;
  /**
   * The flops of a factorisation, or Infinity if it would not fit. This takes an ordering, so it is
   * asked only when it matters, and may be an overestimate above `mostFlops`.
   */
  factorFlops(mostFlops: number): number;
  /** Whether that forecast found room for factors in f32, but not in f64. */
  fitsOnlyInSingle(): boolean;
}

export type MultigridKind = 'geometric' | 'black-box' | 'algebraic';

/** `named` is the caller's own. */
export type IterationKind =
  | MultigridKind
  | 'aggregation'
  | 'brief-algebraic'
  | 'ilu-algebraic'
  | 'jacobi'
  | 'ilu'
  | 'saddle-point'
  | 'threshold-ilu'
  | 'direct'
  | 'richardson'
  | 'named';

export type AcceleratorKind =
  'nesterov' | 'cg-or-gmres' | 'gmres-first' | 'gmres' | 'bicgstab' | 'named';

/** Why a method was left. */
export interface Abandoned {
  /** The name of the accelerator that ran. */
  readonly accelerator: string;
  readonly cause: 'slow' | 'breakdown' | 'failure';
}

/** A method that a solver may try. */
export interface Candidate {
  readonly iteration: IterationKind;
  readonly accelerator: AcceleratorKind;
  /** For people only. */
  readonly reason: string;
  /** Whether it carries the caller's own settings, so that its refusal is theirs to hear. */
  readonly asked?: boolean;
  /** Whether all later methods need more memory, so that none is tried if this one lacks it. */
  readonly leanest?: boolean;
  /** For a method with next to no setup: what one of its steps costs, in steps of multigrid. */
  readonly stepCost?: number;
  /** Whether it may miss a slow mode that lies below the tolerance, and so must look for one. */
  readonly isShortSighted?: boolean;
  /** Whether it seldom works, and so gets little patience. */
  readonly isLongShot?: boolean;
  /** Whether it is worth trying after that method, or with none before it. */
  readonly follows?: (before: Abandoned | undefined) => boolean;
  /** Whether it takes less than this many multigrid steps. If absent, it never replaces a slow method. */
  readonly beats?: (steps: number, accelerator: string) => boolean;
}

/** How a running method is doing. */
export interface Pace {
  readonly accelerator: string;
  readonly stepsTaken: number;
  readonly stepsLeft: number;
  /** The vectors in GMRES's basis, on average, times the unknowns over the entries. */
  readonly basisPerEntry: number;
}

/** What one method has done since it was set up or updated. */
export interface Usage {
  readonly solves: number;
  readonly steps: number;
}
