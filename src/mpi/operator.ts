import type { Iteration } from '../iterations/iteration.js';
import { Operator } from '../operators/operator.js';
import type { Distribution } from '../solver/distributed.js';
import type { AsyncSolveOptions, SolveRequest, SolverOptions } from '../solver/options.js';
import type { Result } from '../solver/run/result.js';
import type { NumberArray } from '../validation.js';
import type { Communicator } from './communicator.js';
import { agreeOnRequest, inLockstep } from './lockstep.js';

import { lengthOf, type Partition } from './partition.js';
import type { Rows } from './sparse/rows.js';

/**
 * An operator of which each rank holds some rows. `solve`, `createSolver` and `multiply` take and
 * give each rank's part of a vector, and all ranks must call them together, with the same options.
 */
export abstract class DistributedOperator extends Operator {
  /** This rank's unknowns, which is the length of its b and x. */
  readonly size: number;
  /** The unknowns of all ranks. */
  readonly total: number;
  /** The number, among those, of this rank's first. */
  readonly first: number;
  /** @internal */
  readonly mpi: Communicator;
  /** @internal */
  readonly partition: Partition;

  /** @internal */
  constructor(mpi: Communicator, partition: Partition) {
    super();
    this.mpi = mpi;
    this.partition = partition;
    this.size = lengthOf(partition.of(mpi.rank));
    this.total = partition.total;
    [this.first] = partition.of(mpi.rank);
  }

  /** @internal */
  abstract assemble(): Rows;

  /** @internal Geometric multigrid, if it has a form for this operator and these settings. */
  geometricFor?(iteration: Iteration): Iteration['setUp'] | undefined;

  /** @internal The same for Black Box multigrid. */
  blackBoxFor?(iteration: Iteration): Iteration['setUp'] | undefined;

  /** @internal */
  abstract distribute(options: SolverOptions): Distribution;

  /** @internal */
  agreeOn(b: NumberArray, options: AsyncSolveOptions): SolveRequest {
    return agreeOnRequest(this.mpi, this.size, b, options);
  }

  /** @internal */
  inLockstep(steps: Generator<void, Result>): Generator<void, Result> {
    return inLockstep(this.mpi, steps);
  }
}
