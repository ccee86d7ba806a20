// The user's stencil, turned from matrix entries into couplings and row sums.

import { type Context, childContext } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import { balancingScale } from '../../system.js';
import type { StencilProblem } from '../stencil-problem.js';
import type { Assembly, StencilSource } from './assembly.js';
import { markUnknowns } from './boxes.js';
import { copyFace, unwrap, wrap } from './faces.js';
import { GridLayout } from './layout.js';
import { AXES, includes, type Offset, stepAlong } from './offsets.js';
import { createPlanes, GridArray, whole } from './planes.js';
import { Port } from './port.js';
import { Program } from './program.js';
import { StoredStencil } from './stored-stencil.js';

/** Opposite couplings that agree to this count as equal. */
const SYMMETRY_TOLERANCE = 8 * Number.EPSILON;

export class WeightsSource implements StencilSource {
  readonly layout: GridLayout;
  readonly arrays: number;
  readonly exactBytes: number;
  private readonly offsets: readonly Offset[];

  constructor(private readonly problem: StencilProblem) {
    this.layout = new GridLayout(problem.shape, problem.periodicAxes);
    this.arrays = problem.weights.size;
    this.exactBytes = 8 * this.arrays;
    this.offsets = [...problem.weights.keys()].filter((offset) => offset !== 0);
  }

  assemble(context: Context): Assembly {
    const { layout, offsets } = this;
    const own = childContext(context);
    const full = new StoredStencil(own, layout, 'f64', offsets, false, 'zeros');
    return context.arena.scoped((arena) => {
      const scratch = { arena, team: context.team };
      const port = new Port(scratch, layout);
      const diagonal = GridArray.create(scratch, layout, 'f64', 'zeros');
      const { largest, smallest } = port.load(this.valuesAt(0), diagonal);
      const scale = balancingScale(this.usualSign() * largest);
      if (scale !== 1) port.load(this.valuesAt(0), diagonal, scale);
      this.loadCouplings(port, full, scale);
      const nonzeroSums = this.sumRows(scratch, full, diagonal);
      const facts = {
        scale,
        largest: Math.abs(largest * scale),
        contrast: largest / smallest,
        condition: Math.max(...layout.shape) ** 2,
        mayFloat: nonzeroSums < layout.unknowns,
      };
      if (!this.isSymmetric(scratch, full)) return { exact: full, ...facts };
      const stencil = new StoredStencil(context, layout, 'f64', offsets, true, 'unwritten');
      full.addFilling(new Program(scratch, layout, 'f64'), stencil).run();
      own.arena.dispose();
      return { exact: stencil, ...facts };
    });
  }

  private valuesAt(offset: Offset): number | Float64Array {
    return this.problem.weights.get(offset) ?? 0;
  }

  /** The sign that most diagonal entries have. */
  private usualSign(): number {
    const centres = this.valuesAt(0);
    if (typeof centres === 'number') return centres < 0 ? -1 : 1;
    let votes = 0;
    for (let row = 0; row < centres.length; row++) votes += Math.sign(centres[row]);
    return votes < 0 ? -1 : 1;
  }

  private loadCouplings(port: Port, stencil: StoredStencil, scale: number): void {
    const { layout } = this;
    stencil.couplings.forEach((array, offset) => {
      port.load(this.valuesAt(offset), array, -scale);
      for (const axis of AXES) {
        const step = stepAlong(offset, axis);
        if (step === 0 || includes(layout.periodicAxes, axis)) continue;
        const position = step < 0 ? 0 : layout.shape[axis] - 1;
        copyFace(layout, 'f64', axis, 0, { planes: array.planes, position });
      }
    });
  }

  /** A sum that the rounding of its terms could explain counts as zero. Returns how many do not. */
  private sumRows(context: Context, stencil: StoredStencil, diagonal: GridArray): number {
    const { layout, offsets } = this;
    const tolerance = (2 + offsets.length / 4) * Number.EPSILON;
    const program = new Program(context, layout, 'f64');
    for (const color of layout.colors) {
      const addends = offsets.map((offset) => stencil.coupling(color, offset));
      program.sum(stencil.rowSum.at(color), { base: diagonal.at(color), constant: -1, addends });
      program.step(
        Operation.DropRoundOff,
        [stencil.rowSum.at(color), diagonal.at(color)],
        tolerance,
      );
    }
    return program.run();
  }

  private isSymmetric(context: Context, stencil: StoredStencil): boolean {
    const { layout } = this;
    const unknowns = markUnknowns(context, layout, 'f32');
    const gap = whole(createPlanes(context, layout, 'f64', 1)[0]);
    const program = new Program(context, layout, 'f64');
    for (const color of layout.colors) {
      for (const offset of this.offsets.filter((other) => other > 0)) {
        const forth = stencil.coupling(color, offset);
        const back = stencil.coupling(color, -offset, offset);
        program.sum(gap, { base: forth, constant: -1, addends: [back] });
        program.step(Operation.KeepAbove, [gap, unknowns.at(color)], 0);
        program.step(Operation.DropRoundOff, [gap, forth], SYMMETRY_TOLERANCE);
      }
    }
    stencil.arrays.forEach(wrap);
    const unequal = program.run();
    stencil.arrays.forEach(unwrap);
    return unequal === 0;
  }
}
