import type { Ordering } from '../../operators/sparse/layout.js';
import { MOST_UNWEIGHTED_RANGE } from '../../operators/sparse/load.js';
import { SparseSystem } from '../../operators/sparse/system.js';
import type { FloatingComponents } from '../../operators/system.js';
import type { Vector } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import { DistributedSpace } from '../space.js';
import { DistributedSystem } from '../system.js';
import { loadBlock, type RankBlock } from './block.js';
import { findFloating } from './floating.js';
import type { Migration } from './migration.js';
import type { Rows } from './rows.js';
import { type GlobalSurvey, measureRows } from './survey.js';

/** The rows times the survey's scale. */
export function scaled(rows: Rows, { scale }: GlobalSurvey): Rows {
  return scale === 1 ? rows : { ...rows, data: rows.data.map((value) => scale * value) };
}

/** A distributed matrix in the heap. */
export class RowsSystem extends DistributedSystem {
  readonly space: DistributedSpace;
  readonly scale: number;
  readonly symmetric: boolean;
  readonly floating?: FloatingComponents;
  readonly rowWeights?: Vector;
  readonly block: RankBlock;
  private readonly own: SparseSystem;
  private readonly count: number;

  /** `rows` are scaled. With a `migration`, they are no longer the ones that the caller gave. */
  constructor(
    rows: Rows,
    survey: GlobalSurvey,
    ordering: Ordering,
    context: Context,
    private readonly migration?: Migration,
  ) {
    super(rows.halo.mpi);
    const single = !survey.needsDouble && rows.data.every((value) => Math.fround(value) === value);
    this.block = loadBlock(rows, ordering, single ? 'f32' : 'f64', context);
    this.count = rows.halo.owned;
    this.scale = survey.scale;
    this.symmetric = survey.symmetric;
    const { matrix } = this.block;
    const length = matrix.layout.rows?.length ?? this.count;
    const slots = this.count > 0 ? matrix.layout.slots : undefined;
    const facts = { ...survey, floating: findFloating(rows) };
    this.own = new SparseSystem(context, matrix, facts, slots, undefined, length);
    this.space = new DistributedSpace(this.mpi, context, length);
    this.floating = this.own.floating;
    if (survey.rowRange > MOST_UNWEIGHTED_RANGE) this.rowWeights = this.weighRows(rows);
  }

  write(values: Float64Array, target: Vector): void {
    this.own.write(this.migration?.send(values) ?? values, target);
  }

  read(source: Vector, values: Float64Array): void {
    const moved = this.migration ? new Float64Array(this.count) : values;
    if (this.count > 0) this.own.read(source, moved);
    this.migration?.bringBack(moved, values);
  }

  protected multiplyPart(x: Vector, out: Vector): number {
    return this.own.multiply(x, out) + this.block.border.complete(x, out);
  }

  protected residualPart(b: Vector, x: Vector, r: Vector): number {
    return this.block.border.folded(x, b, () => this.own.residual(b, x, r));
  }

  private weighRows(rows: Rows): Vector {
    const { diagonal, coupling } = measureRows(rows);
    const weights = this.space.create('f64');
    const weightOf = (size: number) => size && Math.min(1 / size, Number.MAX_VALUE);
    this.own.write(
      coupling.map((value, row) => weightOf(Math.max(value, Math.abs(diagonal[row])))),
      weights,
    );
    return weights;
  }
}
