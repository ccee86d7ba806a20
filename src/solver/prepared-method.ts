import { Workspace } from '../accelerators/workspace.js';
import type { Corrector } from '../iterations/iteration.js';
import type { Operator } from '../operators/operator.js';
import type { Arena, Precision } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import type { MethodPlan } from './plan.js';
import { Driver } from './run/driver.js';

/** One method, set up for one operator, with all the memory that it holds. */
export class PreparedMethod {
  /** The iteration's. */
  readonly name: string;
  readonly corrector: Corrector;
  readonly workspace: Workspace;
  readonly driver: Driver;
  readonly arena: Arena;

  constructor(
    operator: Operator,
    { iteration, accelerator }: ReturnType<MethodPlan['create']>,
    precision: Precision,
    { arena: parent, team }: Context,
  ) {
    this.name = iteration.name;
    this.arena = parent.child();
    try {
      this.corrector = iteration.setUp(operator, {
        arena: this.arena,
        team,
        precision,
        accelerator: accelerator.kind,
      });
      this.workspace = new Workspace(this.corrector);
      this.driver = new Driver(this.workspace, accelerator.attach(this.workspace));
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** As a sentence names it: `algebraic with cg`. */
  get label(): string {
    return `${this.name} with ${this.driver.stepper.report().name}`;
  }

  /** Whether CG runs over an iteration that is known not to be symmetric, and so may never converge. */
  get misleadsCg(): boolean {
    const isKnown = this.name !== 'custom';
    return isKnown && !this.corrector.symmetric && this.driver.stepper.report().name === 'cg';
  }

  /** Takes new values, or returns false if they need a new setup. */
  update(operator: Operator): boolean {
    const { corrector } = this;
    const wasSymmetric = corrector.system.symmetric;
    // The accelerator was chosen, or allowed, for the old symmetry.
    return corrector.update?.(operator) === true && corrector.system.symmetric === wasSymmetric;
  }

  dispose(): void {
    this.arena.dispose();
  }
}
