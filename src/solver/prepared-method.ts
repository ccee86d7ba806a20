import type { Accelerator } from '../accelerators/accelerator.js';
import { Workspace } from '../accelerators/workspace.js';
import { type Corrector, stepsOfSetup } from '../iterations/iteration.js';
import type { Operator } from '../operators/operator.js';
import type { Arena, Precision } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import type { Steps } from '../steps.js';
import type { Candidate, Usage } from './choice/facts.js';
import { patienceFor } from './choice/switching.js';
import type { MethodPlan } from './plan.js';
import { Driver } from './run/driver.js';
import { ErrorEstimator } from './run/error-estimate.js';

/** One method, set up for one operator, with all the memory that it holds. */
export class PreparedMethod {
  readonly workspace: Workspace;
  readonly driver: Driver;
  readonly estimator: ErrorEstimator;
  usage: Usage = { solves: 0, steps: 0 };

  private constructor(
    /** The iteration's. */
    readonly name: string,
    readonly corrector: Corrector,
    accelerator: Accelerator,
    readonly arena: Arena,
    readonly traits: Pick<Candidate, 'isLongShot' | 'isShortSighted'>,
  ) {
    this.workspace = new Workspace(corrector);
    this.driver = new Driver(this.workspace, accelerator.attach(this.workspace));
    this.estimator = new ErrorEstimator(this.workspace, this.driver.stepper);
  }

  static *create(
    plan: MethodPlan,
    candidate: Candidate,
    precision: Precision,
    { arena: parent, team }: Context,
  ): Steps<PreparedMethod> {
    const { iteration, accelerator } = plan.create(candidate, precision);
    const arena = parent.child();
    try {
      const context = { arena, team, precision, accelerator: accelerator.kind };
      const corrector = yield* stepsOfSetup(iteration, plan.operator, context);
      return new PreparedMethod(iteration.name, corrector, accelerator, arena, candidate);
    } catch (error) {
      arena.dispose();
      throw error;
    }
  }

  /** As a sentence names it: `algebraic with cg`. */
  get label(): string {
    return `${this.name} with ${this.driver.stepper.report().name}`;
  }

  get isFactored(): boolean {
    return this.name === 'direct';
  }

  /** Whether it is a factorisation in f64, which no other method beats for accuracy. */
  get isExact(): boolean {
    return this.isFactored && !this.corrector.isProvisional;
  }

  /** Whether it has factors in f32, which are blind to the modes that lie below their rounding. */
  get hasSingleFactors(): boolean {
    return this.isFactored && this.isSingle;
  }

  get isSingle(): boolean {
    return this.corrector.precision === 'f32' || this.corrector.hasSingleParts === true;
  }

  /** Whether CG or MINRES runs over an iteration that is known not to be symmetric, and so may never converge. */
  get misleadsCg(): boolean {
    const isKnown = this.name !== 'custom';
    return (
      isKnown &&
      !this.corrector.symmetric &&
      ['cg', 'minres'].includes(this.driver.stepper.report().name)
    );
  }

  get patience(): number {
    const { name, corrector, misleadsCg } = this;
    return patienceFor(
      corrector.hierarchy ? 'multigrid' : name,
      this.isSingle || this.traits.isLongShot === true,
      misleadsCg,
      this.driver.stepper.report().name === 'cg',
    );
  }

  /** Takes new values, or returns false if they need a new setup. */
  update(operator: Operator): boolean {
    const { corrector } = this;
    const wasSymmetric = corrector.system.symmetric;
    this.estimator.forget();
    this.usage = { solves: 0, steps: 0 };
    // The accelerator was chosen, or allowed, for the old symmetry.
    return corrector.update?.(operator) === true && corrector.system.symmetric === wasSymmetric;
  }

  dispose(): void {
    this.arena.dispose();
  }
}
