import { triple } from '../../../operators/grid/problem.js';
import { type Box, gather, type Run, scatter } from '../../../operators/grid/stored/boxes.js';
import { type Cells, GridLayout } from '../../../operators/grid/stored/layout.js';
import { AXES, type Axes, includes } from '../../../operators/grid/stored/offsets.js';
import { type GridArray, type Plane, valuesFrom } from '../../../operators/grid/stored/planes.js';
import type { Team } from '../../../runtime/team.js';

/** A run of coarse unknowns, and the fine cell at which it starts. */
interface Stretch extends Run {
  readonly cell: number;
}

/** The unknowns with odd positions on the coarsened axes, as a grid with a layout of its own. */
export class CoarseGrid {
  readonly layout: GridLayout;
  /** By plane, which has one colour and stays where it is. */
  private readonly boxes = new WeakMap<Plane, Box[]>();

  constructor(
    private readonly team: Team,
    private readonly fine: GridLayout,
    private readonly axes: Axes,
  ) {
    const shape = triple((axis) => {
      const count = fine.shape[axis];
      return includes(axes, axis) ? (count + (fine.origin[axis] % 2)) >> 1 : count;
    });
    this.layout = new GridLayout(shape, fine.periodicAxes);
  }

  /** Copies the plane of a coarse colour of the fine layout into an array of the coarse one. */
  store(color: Axes, plane: Plane, coarse: GridArray): void {
    for (const box of this.boxesOf(color, plane)) scatter(this.team, box, coarse);
  }

  /** The reverse of `store`. */
  fetch(color: Axes, plane: Plane, coarse: GridArray): void {
    for (const box of this.boxesOf(color, plane)) gather(this.team, coarse, box);
  }

  /** The coarse cells that hold all coarse unknowns in some fine cells. */
  cellsUnder([first, end]: Cells): Cells {
    const { fine, layout } = this;
    const axis = fine.layerAxis;
    if (layout.layerAxis !== axis || end - first >= fine.span) return [0, layout.span];
    const layers = (includes(this.axes, axis) ? 1 : 2) / fine.strides[axis];
    return layout.cellsAround(Math.floor(first * layers) - 3, Math.ceil(end * layers) + 2);
  }

  private boxesOf(color: Axes, plane: Plane): Box[] {
    const known = this.boxes.get(plane);
    if (known) return known;
    const [, row, layer] = this.fine.strides;
    const [xs, ys, zs] = AXES.map((axis) => this.stretchesOf(color, axis));
    const boxes: Box[] = [];
    for (const z of zs) {
      for (const y of ys) {
        for (const x of xs) {
          const values = valuesFrom(plane, x.cell + y.cell * row + z.cell * layer);
          boxes.push({ values, strides: [row, layer], runs: [x, y, z] });
        }
      }
    }
    this.boxes.set(plane, boxes);
    return boxes;
  }

  private stretchesOf(color: Axes, axis: number): Stretch[] {
    const origin = this.fine.origin[axis];
    const count = this.layout.shape[axis];
    const position = this.layout.origin[axis];
    if (!includes(this.axes, axis)) {
      const skipped = (origin ^ (color >> axis)) & 1;
      if (count === skipped) return [];
      const first = origin + skipped;
      return [
        { cell: first >> 1, count: (count - skipped + 1) >> 1, position: first, alternate: true },
      ];
    }
    if (origin !== 1) return [{ cell: origin >> 1, count, position }];
    // The first and last coarse unknowns of an odd periodic axis are one fine spacing apart. Turning
    // the axis by one moves that short gap away from where it wraps, where it would stay short on every level.
    return [
      { cell: 1, count: count - 1, position },
      { cell: 0, count: 1, position: position + count - 1 },
    ];
  }
}
