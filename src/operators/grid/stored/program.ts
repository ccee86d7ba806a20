// Everything that is done to a stored stencil is a list of steps, each a pointwise formula over
// shifted planes. The formulas are written once, in TypeScript, for any dimension and stencil; the
// kernel in kernels/operators/grid/stencil/program.ts runs a whole list in one pass over memory.
import type { HeapArray, Precision } from '../../../runtime/arena.js';
import { HeapRecord } from '../../../runtime/arguments.js';
import type { Context } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import { gridKernels } from '../../../runtime/kernels.js';
import { profile } from '../../../runtime/profile.js';
import { wrap } from './faces.js';
import { type Cells, type GridLayout, wholeGroups } from './layout.js';
import type { GridArray, Operand, Plane } from './planes.js';

/** The step says how many operands it writes. */
const COUNTED = -1;

/** How many of its first operands each operation writes. The kernels document them. */
const WRITES: Record<Operation, number> = {
  [Operation.Sum]: 1,
  [Operation.Apply]: 1,
  [Operation.ExactResidual]: 1,
  [Operation.Total]: 0,
  [Operation.Couple]: COUNTED,
  [Operation.Flow]: 1,
  [Operation.KeepAbove]: 1,
  [Operation.Link]: 2,
  [Operation.DropRoundOff]: 1,
  [Operation.Narrow]: 1,
  [Operation.Invert]: 1,
  [Operation.Collapse]: 1,
  [Operation.Normalize]: 3,
  [Operation.Equalize]: COUNTED,
  [Operation.Adopt]: 3,
  [Operation.Prune]: 4,
  [Operation.CountAbove]: 0,
};

/** base + constant · factor · (Σ addends + Σ a·b), where `products` lists a and b in turn. */
export interface Sum {
  readonly base?: Operand;
  readonly constant?: number;
  readonly factor?: Operand;
  readonly addends?: readonly Operand[];
  readonly products?: readonly Operand[];
}

/** How far from the two ends of a block something stops, in cells. */
interface Margins {
  left: number;
  right: number;
}

interface PlannedStep extends Margins {
  readonly operation: Operation;
  readonly operands: readonly (Operand | undefined)[];
  readonly constant: number;
  readonly count: number;
}

/** What the steps so far have done with a plane. */
interface Use {
  written?: Margins;
  readonly read: Margins;
  /** How far away a change of the pass's inputs can alter it. */
  reach: number;
  /** Its address when the table was written. */
  pointer: number;
}

/** The cells of a block, or its least number if steps have margins. */
const BLOCK = 4096;
/** How far the front moves at a time: far enough for prefetching, near enough for the cache. */
const ADVANCE = 8192;

/** Steps that run in one pass. */
class FusedSteps {
  /** The largest reach of a plane that it writes. */
  reach = 0;
  private readonly steps: PlannedStep[] = [];
  private readonly uses = new Map<Plane, Use>();
  private readonly widest: Margins = { left: 0, right: 0 };
  /** The addresses of all operands, and the steps that point into them. */
  private table?: { addresses: HeapArray<'i32'>; program: HeapRecord<'StepList'> };
  /** Those that the table names. */
  private cells: Cells = [0, 0];
  private bytes = 0;

  constructor(
    private readonly context: Context,
    private readonly layout: GridLayout,
    private readonly precision: Precision,
  ) {}

  /** Gives the step the least margins at which it reads finished values and overwrites none too soon. */
  add(step: PlannedStep): void {
    const { operands } = step;
    const writes = WRITES[step.operation] === COUNTED ? step.count : WRITES[step.operation];
    // A first solve runs this before V8 has compiled it, where plain loops are several times faster.
    const uses: (Use | undefined)[] = [];
    let left = 0;
    let right = 0;
    let reach = 0;
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      const use = operand && (this.uses.get(operand.plane) ?? this.addUse(operand.plane));
      uses.push(use);
      if (!use) continue;
      const { shift } = operand;
      const distance = (shift < 0 ? -shift : shift) + use.reach;
      if (distance > reach) reach = distance;
      if (use.written && use.written.left - shift > left) left = use.written.left - shift;
      if (use.written && use.written.right + shift > right) right = use.written.right + shift;
      if (index < writes && use.read.left > left) left = use.read.left;
      if (index < writes && use.read.right > right) right = use.read.right;
    }
    step.left = wholeGroups(left);
    step.right = wholeGroups(right);
    for (let index = 0; index < operands.length; index++) {
      const use = uses[index];
      if (!use) continue;
      const { plane, shift } = operands[index] as Operand;
      if (step.left + shift > use.read.left) use.read.left = step.left + shift;
      if (step.right - shift > use.read.right) use.read.right = step.right - shift;
      if (index >= writes) continue;
      if (!use.written) this.bytes += this.layout.span * plane.cellBytes;
      use.written = step;
      use.reach = reach;
    }
    this.reach = Math.max(this.reach, reach);
    this.widest.left = Math.max(this.widest.left, step.left);
    this.widest.right = Math.max(this.widest.right, step.right);
    this.steps.push(step);
  }

  run(cells: Cells): number {
    const [first, last] = cells;
    const { team } = this.context;
    const span = last - first;
    const { runBlock, runInterfaces } = gridKernels('stencil', this.precision);
    const program = this.currentProgram();
    if (first !== this.cells[0] || last !== this.cells[1]) program.set({ first, last });
    this.cells = cells;
    const margins = this.widest.left + this.widest.right;
    const block = margins === 0 ? BLOCK : this.blockWithMargins(span, margins);
    profile.moves(this.bytes);
    const sum = team.run(runBlock, span, block, {
      program,
      advance: ADVANCE,
      trail: this.widest.right,
    });
    if (margins === 0 || span <= block) return sum;
    return sum + team.run(runInterfaces, Math.ceil(span / block) - 1, 1, { program, block });
  }

  /**
   * Interfaces cost a second visit, so there are few blocks. Their size may follow the threads: steps are
   * pointwise, and the only results that are read from passes with margins are whole numbers.
   */
  private blockWithMargins(span: number, margins: number): number {
    const { guard } = this.layout;
    const { threads } = this.context.team;
    const each =
      threads === 1 ? 1 : Math.max(1, Math.min(4, Math.floor(span / (8 * margins * threads))));
    const blocks = Math.min(each * threads, Math.floor(span / Math.max(BLOCK, margins + guard)));
    return wholeGroups(span / Math.max(1, blocks));
  }

  private addUse(plane: Plane): Use {
    const use = { read: { left: 0, right: 0 }, written: undefined, reach: 0, pointer: 0 };
    this.uses.set(plane, use);
    this.bytes += this.layout.span * plane.cellBytes;
    return use;
  }

  private currentProgram(): HeapRecord<'StepList'> {
    let stale = false;
    this.uses.forEach((use, plane) => {
      stale ||= use.pointer !== plane.pointer;
      use.pointer = plane.pointer;
    });
    this.table ??= this.describeSteps();
    if (stale) writeAddresses(this.steps, this.table.addresses.view());
    return this.table.program;
  }

  private describeSteps() {
    const { arena } = this.context;
    const total = this.steps.reduce((sum, step) => sum + step.operands.length, 0);
    const addresses = arena.uninitialized('i32', total);
    let first = 0;
    const steps = this.steps.map(
      ({ operation, left, right, count, constant, operands: { length } }) => {
        const operands = addresses.subarray(first);
        first += length;
        return { operation, left, right, count, constant, operands, operandCount: length };
      },
    );
    const list = { steps, count: steps.length, first: 0, last: 0 };
    return { addresses, program: new HeapRecord(arena, 'StepList', list) };
  }
}

function writeAddresses(steps: readonly PlannedStep[], words: Int32Array): void {
  let at = 0;
  for (const { operands } of steps) {
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      words[at++] = operand ? operand.plane.pointer + operand.shift * operand.plane.cellBytes : 0;
    }
  }
}

/** Steps, and other work between them. It acts as if each step ran over all cells in turn. */
export class Program {
  private readonly parts: (FusedSteps | (() => void))[] = [];

  constructor(
    private readonly context: Context,
    private readonly layout: GridLayout,
    private readonly precision: Precision,
  ) {}

  /** A step writes its own cell only, and reads no other cell of a plane that it writes. */
  step(
    operation: Operation,
    operands: readonly (Operand | undefined)[],
    constant = 1,
    count = 0,
  ): this {
    let pass = this.parts.at(-1);
    if (!(pass instanceof FusedSteps)) {
      pass = new FusedSteps(this.context, this.layout, this.precision);
      this.parts.push(pass);
    }
    pass.add({ operation, operands, constant, count, left: 0, right: 0 });
    return this;
  }

  sum(out: Operand, { base, constant, factor, addends = [], products = [] }: Sum): this {
    return this.step(
      Operation.Sum,
      [out, base, factor].concat(addends, products),
      constant,
      addends.length,
    );
  }

  /** Does other work once the steps so far have finished. It ends the pass. */
  call(work: () => void): this {
    this.parts.push(work);
    return this;
  }

  /** Fills an array's ghosts, if it has any. */
  wrap(array: GridArray): this {
    return this.layout.periodicAxes === 0 ? this : this.call(() => wrap(array));
  }

  /** Returns the sum of the steps' results. */
  run(cells: Cells = [0, this.layout.span]): number {
    let sum = 0;
    for (const part of this.parts) {
      if (part instanceof FusedSteps) sum += part.run(cells);
      else part();
    }
    return sum;
  }

  /**
   * Runs again on the cells that a change of its inputs reaches, and returns them. This gives the bits
   * of a whole run if each plane that is read at a shift has its final values by then, and has kept them.
   */
  rerun(changed: Cells): Cells {
    const { periodicAxes, guard } = this.layout;
    let reach = 0;
    for (const part of this.parts) {
      // Ghosts carry a change to the other end of its layer.
      if (part instanceof FusedSteps) reach += part.reach + (periodicAxes === 0 ? 0 : 2 * guard);
    }
    const cells = this.layout.widen(changed, reach);
    this.run(cells);
    return cells;
  }
}
