import { solveNormalEquations } from '../dense/normal-equations.js';
import type { Vector } from '../runtime/arena.js';
import { setting } from '../terms.js';
import { checkInteger, checkOptions } from '../validation.js';
import {
  type Accelerator,
  type AcceleratorReport,
  defineAccelerator,
  type Stepper,
} from './accelerator.js';
import { PLAIN_MOVE, type Workspace } from './workspace.js';

export interface AndersonOptions {
  /** How many past steps it combines. The default is 8. Each costs two vectors. */
  depth?: number;
}

/** A residual this many times the best so far means that the history misleads. */
const FORGET_ABOVE = 1e3;

/** How the correction e and the plain successor x + e changed over one step. */
interface Change {
  de: Vector;
  dg: Vector;
}

/** Anderson acceleration in Walker and Ni's form (2011): x ← x + e - Σ γ dg, with γ = argmin ‖e - Σ γ de‖. */
class AndersonStepper implements Stepper {
  readonly residual = 'true';
  private readonly spare: Change[];
  /** Newest first, so that older columns are the ones that dependence removes. */
  private changes: Change[] = [];
  private gram: number[][] = [];
  /** Holds the last correction and the last step's mixing term, until the next correction comes. */
  private pending: Change | undefined;
  private bestNorm = 0;
  private dropped = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly depth: number,
  ) {
    this.spare = Array.from({ length: depth + 1 }, () => ({
      de: workspace.createVector(),
      dg: workspace.createVector(),
    }));
  }

  begin(norm: number, fresh: boolean): void {
    this.spare.push(...this.changes.splice(0), ...(this.pending ? [this.pending] : []));
    this.pending = undefined;
    this.gram = [];
    this.bestNorm = norm;
    if (fresh) this.dropped = false;
  }

  step(): number {
    const { workspace } = this;
    const { space, e } = workspace;
    workspace.correct();
    if (this.dropped) return workspace.advance(PLAIN_MOVE);
    if (this.pending) this.record(this.pending);
    const products = space.dots(
      e,
      this.changes.map(({ de }) => de),
    );
    const gamma = solveNormalEquations(
      this.gram,
      products,
      workspace.precision === 'f32' ? 1e-10 : 1e-13,
    );
    const next = this.spare.pop() as Change;
    this.pending = next;
    space.copy(e, next.de);
    space.clear(next.dg);
    space.addAll(
      gamma.map((weight) => -weight),
      this.changes.map(({ dg }) => dg),
      next.dg,
    );
    space.add(1, next.dg, e);
    const norm = workspace.advance(PLAIN_MOVE);
    this.bestNorm = Math.min(this.bestNorm, norm);
    if (norm > FORGET_ABOVE * this.bestNorm && this.changes.length === this.depth)
      this.begin(norm, false);
    return norm;
  }

  retreat(): boolean {
    const possible = !this.dropped;
    this.dropped = true;
    return possible;
  }

  report(): AcceleratorReport {
    return { name: 'anderson', depth: this.depth, ...(this.dropped && { momentumDropped: true }) };
  }

  private record(change: Change): void {
    const { space, e } = this.workspace;
    space.combine(1, e, -1, change.de);
    space.add(1, e, change.dg);
    this.changes.unshift(change);
    this.spare.push(...this.changes.splice(this.depth));
    const row = space.dots(
      change.de,
      this.changes.map(({ de }) => de),
    );
    const older = this.gram.slice(0, row.length - 1);
    this.gram = [
      row,
      ...older.map((entries, i) => [row[i + 1], ...entries.slice(0, row.length - 1)]),
    ];
  }
}

/** Anderson acceleration: each step is the best combination of the last few. It needs no spectrum. */
export function anderson(options: AndersonOptions = {}): Accelerator {
  checkOptions('anderson', options, ['depth']);
  const depth = checkInteger(setting('anderson', 'depth'), options.depth ?? 8, 1, 100);
  return defineAccelerator(
    'anderson',
    'krylov',
    (workspace) => new AndersonStepper(workspace, depth),
  );
}
