export type { Accelerator, AcceleratorReport } from './accelerators/accelerator.js';
export { type AndersonOptions, anderson } from './accelerators/anderson.js';
export { bicgstab } from './accelerators/bicgstab.js';
export { cg } from './accelerators/cg.js';
export { type ChebyshevOptions, chebyshev } from './accelerators/chebyshev.js';
export { type GmresOptions, gmres } from './accelerators/gmres.js';
export { minres } from './accelerators/minres.js';
export { type NesterovOptions, nesterov } from './accelerators/nesterov.js';
export { plain } from './accelerators/plain.js';
export type { Complex } from './dense/complex.js';
export type { EigenMethod } from './eigen/choice.js';
export { type EigenOptions, type EigenResult, eigenpairs } from './eigen/eigenpairs.js';
export { InputError } from './errors.js';
export { type AccelerateOptions, accelerate } from './fixed-point/accelerate.js';
export { type Acceleration, createAcceleration } from './fixed-point/acceleration.js';
export type { AccelerationOptions } from './fixed-point/options.js';
export type { AccelerateResult } from './fixed-point/result.js';
export type { Step } from './fixed-point/step.js';
export {
  type ChebyshevSmootherOptions,
  chebyshevSmoother,
} from './iterations/chebyshev-smoother.js';
export type { UserIteration } from './iterations/custom.js';
export { direct } from './iterations/direct.js';
export { type GaussSeidelOptions, gaussSeidel } from './iterations/gauss-seidel.js';
export { type IluOptions, ilu } from './iterations/ilu.js';
export type { Iteration } from './iterations/iteration.js';
export { type JacobiOptions, jacobi } from './iterations/jacobi.js';
export { l1Jacobi } from './iterations/l1-jacobi.js';
export {
  type AlgebraicMultigridOptions,
  algebraicMultigrid,
} from './iterations/multigrid/algebraic/index.js';
export {
  type BlackBoxMultigridOptions,
  blackBoxMultigrid,
} from './iterations/multigrid/black-box/index.js';
export {
  type GeometricMultigridOptions,
  geometricMultigrid,
} from './iterations/multigrid/geometric/index.js';
export type { Hierarchy, LevelSummary } from './iterations/multigrid/hierarchy.js';
export type { CycleOptions, CycleShape } from './iterations/multigrid/options.js';
export { type RichardsonOptions, richardson } from './iterations/richardson.js';
export { saddlePoint } from './iterations/saddle/index.js';
export type { LeastSquaresMethod } from './least-squares/choice.js';
export {
  type LeastSquaresOptions,
  type LeastSquaresResult,
  leastSquares,
} from './least-squares/least-squares.js';
export type { DiffusionOperator } from './operators/grid/diffusion-operator.js';
export type {
  Boundary,
  DiffusionOptions,
  Field,
  Side,
} from './operators/grid/diffusion-options.js';
export type { GridOperator } from './operators/grid/grid-operator.js';
export type { StencilOptions } from './operators/grid/stencil.js';
export { type MatrixFreeOptions, matrixFree } from './operators/matrix-free.js';
export type { Operator } from './operators/operator.js';
export { SparseMatrix } from './operators/sparse/matrix.js';
export type { Analysis, AnalysisOptions } from './solver/analysis.js';
export { diffusion, stencil } from './solver/grids.js';
export type {
  AsyncSolveOptions,
  ComplexMatrixLike,
  ComplexVector,
  ComplexVectorLike,
  Fixed,
  Progress,
  SolveManyOptions,
  SolveOptions,
  SolverOptions,
  StoppingOptions,
} from './solver/options.js';
export {
  ConvergenceError,
  type IterationReport,
  type Method,
  type Result,
  type Status,
} from './solver/run/result.js';
export { createSolver, createSolverSync, solve, solveSync } from './solver/solve.js';
export type { Solver } from './solver/solver.js';
export type { MatrixBuilder } from './sparse/builder.js';
export type { ComplexPair } from './sparse/complex.js';
export type {
  MathjsMatrix,
  MatrixLike,
  MlMatrix,
  MlSparseMatrix,
  VectorLike,
} from './sparse/foreign.js';
export type { CsrInput, TripletInput } from './sparse/input.js';
export {
  type ChebyshevParameters,
  chebyshevFactor,
  chebyshevParameters,
} from './theory/chebyshev.js';
export { type BestMomentum, bestMomentum } from './theory/complex-momentum.js';
export { type FourierAnalysis, fourierAnalysis } from './theory/fourier/analysis.js';
export type { FourierOptions } from './theory/fourier/options.js';
export {
  accelerationRatio,
  momentumFactor,
  type OptimalMomentum,
  optimalMomentum,
  type Regime,
} from './theory/momentum.js';
export { harmlessRegion } from './theory/region.js';
export type { NumberArray } from './validation.js';
