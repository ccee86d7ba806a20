import { InputError } from '../../errors.js';
import type { Iteration } from '../../iterations/iteration.js';
import { BlackBoxMultigrid } from '../../iterations/multigrid/black-box/index.js';
import { designFor } from '../../iterations/multigrid/geometric/corrector.js';
import type { Design } from '../../iterations/multigrid/geometric/design.js';
import { GeometricMultigrid } from '../../iterations/multigrid/geometric/index.js';
import { planSmoothing } from '../../iterations/multigrid/geometric/smoothing.js';
import {
  checkShape,
  createDiffusion,
  DIFFUSION_OPTIONS,
  readGeometry,
} from '../../operators/grid/diffusion.js';
import type { DiffusionOperator } from '../../operators/grid/diffusion-operator.js';
import type { DiffusionOptions, Field } from '../../operators/grid/diffusion-options.js';
import { checkField } from '../../operators/grid/field.js';
import { isUniform, position } from '../../operators/grid/problem.js';
import { type OrientedStencil, orient } from '../../operators/grid/uniform/stencil.js';
import type { System } from '../../operators/system.js';
import type { Context } from '../../runtime/context.js';
import type { Distribution } from '../../solver/distributed.js';
import { offerGridIterations } from '../../solver/grids.js';
import type { SolverOptions } from '../../solver/options.js';
import { canonicalize } from '../../sparse/assemble.js';
import { checkInteger, checkOptions } from '../../validation.js';
import { checkSame, SharedError, together } from '../agreement.js';
import type { Communicator } from '../communicator.js';
import { agreeOnSetup } from '../lockstep.js';
import { distribute } from '../methods.js';
import { DistributedOperator } from '../operator.js';
import { lengthOf, Partition } from '../partition.js';
import { loadRows } from '../sparse/matrix.js';
import {
  emptyRows,
  localise,
  MOST_UNKNOWNS,
  mapColumns,
  type Rows,
  sliceRows,
} from '../sparse/rows.js';
import { SlabMultigrid } from './multigrid.js';
import { checkSlabs, Slab, type SlabFields } from './slab.js';
import { SlabSystem } from './slab-system.js';
import { setUpBlackBox, suitsWindows } from './stored/multigrid.js';
import { Window } from './window.js';

/** The options of `world.diffusion`. `shape` is the whole grid's, and arrays cover this rank's slab. */
export interface SlabOptions extends DiffusionOptions {
  /** How many layers of the last axis this rank has, perhaps 0. The default is `world.share`'s. */
  layers?: number;
}

/** The caller's axes as the kernels' rows, second axis and slices, by dimension. Slices are cut. */
const AXIS_ORDERS = [
  [1, 2, 0],
  [0, 2, 1],
  [0, 1, 2],
];

/** Fields must be of one kind on all ranks, and constants of one value. */
function kindOf(field: unknown): unknown {
  return typeof field === 'object'
    ? 'an array'
    : typeof field === 'function'
      ? 'a function'
      : field;
}

function readSlab(mpi: Communicator, options: SlabOptions) {
  const { geometry, conditions, count } = together(mpi, () => {
    checkOptions('diffusion', options, [...DIFFUSION_OPTIONS, 'layers']);
    const grid = checkShape('diffusion', options.shape);
    const share = Partition.even(grid.shape[grid.dimensions - 1], mpi.size).of(mpi.rank);
    const count = checkInteger('diffusion: layers', options.layers ?? lengthOf(share), 0);
    const read = readGeometry(grid, options);
    if (read.geometry.grading) {
      throw new InputError(
        'diffusion: under MPI, spacing must be even along each axis; build a graded grid as a distributed matrix',
      );
    }
    return { ...read, count };
  });
  const { layers: _, ...rest } = options;
  const { coefficient = 1, reaction = 0, mask, fixed } = rest;
  const fields = Object.entries({ coefficient, reaction, mask, fixed });
  checkSame(mpi, 'diffusion', {
    ...geometry,
    ...Object.fromEntries(fields.map(([name, field]) => [name, kindOf(field)])),
    boundary: conditions
      .slice(0, geometry.dimensions - 1)
      .map((pair) => pair.map(({ data }) => kindOf(data))),
  });
  const layers = Partition.ofCounts(mpi, count);
  together(mpi, () => checkSlabs(layers, geometry));
  const slab = new Slab(mpi, geometry, layers);
  const windowOptions = slab.windowOptions(rest, conditions);
  const window = together(mpi, () =>
    count > 0 ? createDiffusion(windowOptions, true) : undefined,
  );
  const none = (field: Field) => (typeof field === 'number' ? field : new Float64Array(0));
  const values: SlabFields = window?.problem ?? {
    coefficient: none(coefficient),
    reaction: none(reaction),
    mask: mask && new Uint8Array(0),
  };
  return { slab, window, fields: values };
}

/** What `world.diffusion` returns: a diffusion grid, with a slab of its last axis on each rank. */
export class DistributedGrid extends DistributedOperator {
  /** The unknowns along each axis of the whole grid. */
  readonly shape: readonly number[];
  /** This rank's first layer along the last axis, and the one after its last. */
  readonly slab: readonly [number, number];
  /** @internal */
  private readonly part: Slab;
  /** @internal Undefined on a rank with no layers. */
  private readonly window: DiffusionOperator | undefined;
  /** @internal */
  private readonly fields: SlabFields;
  /** @internal Set if the matrix-free kernels can run the grid. */
  private readonly stencil: OrientedStencil | undefined;

  /** @internal */
  constructor(mpi: Communicator, options: SlabOptions) {
    const { slab, window, fields } = readSlab(mpi, options);
    super(
      mpi,
      slab.layers.map((layer) => layer * slab.layerLength),
    );
    offerGridIterations();
    const { geometry, axis } = slab;
    this.part = slab;
    this.window = window;
    this.shape = Object.freeze(geometry.shape.slice(0, geometry.dimensions));
    this.slab = slab.owned;
    this.fields = fields;
    const problem = { ...fields, ...geometry };
    if (isUniform(problem) && !slab.wraps) {
      this.stencil = orient(problem, AXIS_ORDERS[axis]);
    }
    if (!window?.foldBoundary) return;
    this.foldBoundary = (b, folded) =>
      this.inWindow(b, folded, (all) => window.foldBoundary?.(all, all));
    this.clearFixed = (x) => this.inWindow(x, x, (all) => window.clearFixed?.(all));
    this.restoreFixed = (x) => this.inWindow(x, x, (all) => window.restoreFixed?.(all));
  }

  /** The coordinates of this rank's unknowns along axis 0, 1 or 2, as in the whole grid. */
  positions(axis: number): Float64Array {
    const { geometry, axis: last } = this.part;
    checkInteger('positions: axis', axis, 0, last);
    const [first, end] = axis === last ? this.slab : [0, this.shape[axis]];
    return Float64Array.from({ length: end - first }, (_, k) =>
      position(geometry, axis, first + k),
    );
  }

  /** This rank's part of the `b` of a source term f, as `source` of a whole grid gives it. */
  source(f: Field): Float64Array {
    const values = checkField('source: f', f, this.part.unknowns);
    const shares = this.window ? this.part.inner(this.window.source(1)) : new Float64Array(0);
    return shares.map((share, row) => share * (typeof values === 'number' ? values : values[row]));
  }

  /** @internal Whether geometric multigrid can run on it. */
  get isUniform(): boolean {
    return this.stencil !== undefined;
  }

  /** @internal The mean over the ranks, so that it is the same on all. */
  get work(): number {
    return (this.total * (2 * this.shape.length + 1)) / this.mpi.size;
  }

  /** @internal */
  distribute(options: SolverOptions): Distribution {
    agreeOnSetup(this.mpi, options);
    return distribute(this, options);
  }

  /** @internal */
  assemble(): Rows {
    const { mpi, part, window, total } = this;
    if (total > MOST_UNKNOWNS) {
      throw new SharedError(`this method numbers the unknowns, and takes at most ${MOST_UNKNOWNS}`);
    }
    const start = (part.owned[0] - part.window[0]) * part.layerLength;
    const own = window
      ? sliceRows(window.toSparse(), start, start + this.size)
      : emptyRows(0, total);
    return localise(
      mpi,
      this.partition,
      canonicalize(mapColumns(own, total, (column) => part.toGlobal(column))),
    );
  }

  /** @internal */
  load(context: Context): System {
    const { mpi, stencil } = this;
    if (!stencil) return loadRows(this.assemble(), context);
    return new SlabSystem(
      mpi,
      context,
      stencil,
      new Window(mpi, context.arena, stencil, this.part.layers, 1),
    );
  }

  /** @internal */
  override geometricFor(iteration: Iteration): Iteration['setUp'] | undefined {
    const { mpi, stencil, part } = this;
    if (!stencil || !(iteration instanceof GeometricMultigrid)) return undefined;
    const { options } = iteration;
    if (!planSmoothing(stencil, options, 'plain')) return undefined;
    return (_, context) => {
      const design = designFor(stencil, options, context) as Design;
      return new SlabMultigrid(mpi, context, part.layers, design, options.fullMultigrid);
    };
  }

  /** @internal */
  override blackBoxFor(iteration: Iteration): Iteration['setUp'] | undefined {
    const { mpi, part, fields } = this;
    if (!(iteration instanceof BlackBoxMultigrid)) return undefined;
    const { options } = iteration;
    // A period of one layer couples nothing, and the stencil has no axis for a halo.
    if ((part.wraps && part.layers.total === 1) || !suitsWindows(options.smoother))
      return undefined;
    return (_, context) => setUpBlackBox(mpi, context, part, fields, options);
  }

  /** @internal Changes a vector as `change` does one of the window. */
  private inWindow(
    from: Float64Array,
    to: Float64Array,
    change: (all: Float64Array) => void,
  ): void {
    const all = new Float64Array(lengthOf(this.part.window) * this.part.layerLength);
    this.part.inner(all).set(from);
    change(all);
    to.set(this.part.inner(all));
  }
}
