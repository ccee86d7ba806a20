import { InputError } from '../../errors.js';
import type { System } from '../../operators/system.js';
import type { Context } from '../../runtime/context.js';
import type { Distribution } from '../../solver/distributed.js';
import type { SolverOptions } from '../../solver/options.js';
import type { CsrArrays } from '../../sparse/csr.js';
import { together } from '../agreement.js';
import type { Communicator } from '../communicator.js';
import { agreeOnSetup } from '../lockstep.js';
import { distribute } from '../methods.js';
import { DistributedOperator } from '../operator.js';
import { Partition } from '../partition.js';
import { localise, type Rows } from './rows.js';
import { RowsSystem, scaled } from './rows-system.js';
import { surveyRows } from './survey.js';

/** @internal Loads any distributed operator by its rows. */
export function loadRows(rows: Rows, context: Context): System {
  const survey = surveyRows(rows);
  return new RowsSystem(scaled(rows, survey), survey, 'natural', context);
}

/** What `world.matrix` returns: a square sparse matrix, with a run of its rows on each rank. */
export class DistributedMatrix extends DistributedOperator {
  /** The entries of all ranks. */
  readonly nonzeros: number;
  /** @internal */
  private readonly rows: Rows;

  /** @internal Takes canonical rows with global columns. */
  constructor(mpi: Communicator, rows: CsrArrays) {
    super(mpi, Partition.ofCounts(mpi, rows.shape[0]));
    together(mpi, () => {
      if (rows.shape[1] === this.total) return;
      throw new InputError(
        `matrix: the ranks have ${this.total} rows in all, but ${rows.shape[1]} columns; each rank ` +
          'gives its own rows, with the columns of the whole square matrix',
      );
    });
    this.nonzeros = mpi.sum(rows.data.length);
    this.rows = localise(mpi, this.partition, rows);
  }

  /** @internal The mean over the ranks, so that it is the same on all. */
  get work(): number {
    return this.nonzeros / this.mpi.size;
  }

  /** @internal */
  distribute(options: SolverOptions): Distribution {
    agreeOnSetup(this.mpi, options);
    return distribute(this, options);
  }

  /** @internal */
  assemble(): Rows {
    return this.rows;
  }

  /** @internal */
  load(context: Context): System {
    return loadRows(this.rows, context);
  }
}
