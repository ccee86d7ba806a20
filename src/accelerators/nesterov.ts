import { type Complex, checkComplex } from '../dense/complex.js';
import { InputError } from '../errors.js';
import type { Vector } from '../runtime/arena.js';
import { checkSpectrum, realEigenvalues, squared } from '../spectrum/eigenvalue-sets.js';
import { setting, terms } from '../terms.js';
import { checkMomentumBounds } from '../theory/bounds.js';
import { bestMomentum } from '../theory/complex-momentum.js';
import { checkInteger, checkOptions, isArray, show } from '../validation.js';
import {
  type Accelerator,
  type AcceleratorReport,
  defineAccelerator,
  type Stepper,
} from './accelerator.js';
import { AdaptiveMomentum, fixedMomentum, type Momentum } from './momentum.js';
import { correctTwice } from './twice.js';
import type { Workspace } from './workspace.js';

export interface NesterovOptions {
  /** b1 and bN, the extreme real eigenvalues of the iteration matrix, used as given. */
  spectrum?: readonly [number, number];
  /** In place of `spectrum`: any real or complex eigenvalues, for which the best c is found. */
  eigenvalues?: readonly (number | Complex)[];
  /** 2 applies the iteration twice per momentum step, which makes a real spectrum non-negative. With no spectrum given, the default is whichever is faster. */
  applications?: 1 | 2;
}

/**
 * Hong and Yavneh's scheme, xₖ₊₁ = B yₖ + constant and yₖ₊₁ = xₖ₊₁ + c (xₖ₊₁ - xₖ). With the
 * correction e = M (b - A y) and v = xₖ₊₁ - xₖ, it is v ← e + c v and y ← y + e + c v. The
 * workspace's x holds y.
 */
export class NesterovStepper implements Stepper {
  readonly residual = 'true';
  readonly linearState: readonly Vector[];
  private readonly firstCorrection: Vector | undefined;
  private norm = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly momentum: Momentum,
    applications = 1,
    readonly v = workspace.space.createUnwritten(workspace.precision),
  ) {
    this.linearState = [this.v];
    this.firstCorrection = applications === 2 ? workspace.createVector() : undefined;
  }

  begin(norm: number, fresh: boolean): void {
    this.norm = norm;
    this.workspace.space.clear(this.v);
    this.momentum.begin(norm, fresh);
  }

  get knownFactor(): number | undefined {
    return this.momentum.knownFactor;
  }

  step(blind = false): number {
    const { workspace, momentum, v } = this;
    if (this.firstCorrection) correctTwice(workspace, this.firstCorrection);
    else workspace.correct();
    if (momentum.observe(this.norm) === 'restart') workspace.space.clear(v);
    const { c } = momentum;
    this.norm = workspace.advance({ ve: 1, vv: c, xe: 1, xv: c }, v, blind);
    return this.norm;
  }

  retreat(): boolean {
    return this.momentum.retreat();
  }

  report(): AcceleratorReport {
    return {
      name: 'nesterov',
      ...this.momentum.report(),
      ...(this.firstCorrection && { applications: 2 }),
    };
  }
}

/** A residual this many times that at the change shows an eigenvalue below -1, which B² cannot bear. */
const MOST_GROWTH = 30;

/** Goes over to two applications a step once the estimates show b1 near -bN, where one gains little. */
class OnceOrTwice implements Stepper {
  readonly residual = 'true';
  private readonly momentum: AdaptiveMomentum;
  private readonly once: NesterovStepper;
  private twice: NesterovStepper | undefined;
  private active: NesterovStepper;
  private normAtChange = 0;

  constructor(private readonly workspace: Workspace) {
    this.momentum = new AdaptiveMomentum(workspace, [], 'estimated');
    this.once = new NesterovStepper(workspace, this.momentum);
    this.active = this.once;
  }

  get linearState(): readonly Vector[] {
    return this.active.linearState;
  }

  begin(norm: number, fresh: boolean): void {
    this.normAtChange = norm;
    this.active.begin(norm, fresh);
  }

  step(): number {
    const norm = this.active.step();
    if (!this.twice && this.momentum.favoursSquare) {
      const momentum = new AdaptiveMomentum(this.workspace, [], 'estimated');
      this.twice = new NesterovStepper(this.workspace, momentum, 2, this.once.v);
      this.active = this.twice;
      this.begin(norm, true);
    } else if (this.active === this.twice && norm > MOST_GROWTH * this.normAtChange) {
      this.active = this.once;
      this.begin(norm, false);
    }
    return norm;
  }

  retreat(): boolean {
    if (this.active === this.once) return this.once.retreat();
    this.active = this.once;
    return true;
  }

  report(): AcceleratorReport {
    return this.active.report();
  }
}

/** The ends of B²'s spectrum, from the ends of B's. */
function squaredInterval(ends: readonly Complex[]): Complex[] {
  return ends[0].re * ends[1].re < 0 ? [{ re: 0, im: 0 }, ...squared(ends)] : squared(ends);
}

function givenEigenvalues({
  spectrum,
  eigenvalues,
  applications,
}: NesterovOptions): Complex[] | undefined {
  let given: Complex[];
  if (spectrum !== undefined) {
    if (eigenvalues !== undefined)
      throw new InputError('nesterov: give spectrum or eigenvalues, not both');
    given = realEigenvalues(checkSpectrum('nesterov', spectrum, checkMomentumBounds));
  } else if (eigenvalues === undefined) {
    return undefined;
  } else if (isArray(eigenvalues) && eigenvalues.length > 0) {
    given = Array.from(eigenvalues, (b, i) => checkComplex(`nesterov: eigenvalues[${i}]`, b));
  } else {
    throw new InputError(
      `nesterov: eigenvalues must be an array of at least one, got ${show(eigenvalues)}`,
    );
  }
  if (applications === 2) given = spectrum ? squaredInterval(given) : squared(given);
  if (bestMomentum(given).factor >= 1) {
    const hint =
      applications === 2 ? ` once they are squared by ${terms.option('applications', '2')}` : '';
    throw new InputError(`nesterov: no momentum converges for these eigenvalues${hint}`);
  }
  return given;
}

/**
 * Nesterov's momentum, with the best fixed coefficient for the iteration's spectrum. Given none, it
 * estimates the spectrum while it solves, and keeps it for the next right-hand side.
 */
export function nesterov(options: NesterovOptions = {}): Accelerator {
  checkOptions('nesterov', options, ['spectrum', 'eigenvalues', 'applications']);
  const applications = checkInteger(
    setting('nesterov', 'applications'),
    options.applications ?? 1,
    1,
    2,
  );
  const given = givenEigenvalues(options);
  const kind = given || applications === 2 ? 'momentum' : 'adaptive';
  return defineAccelerator('nesterov', kind, (workspace) => {
    if (given) return new NesterovStepper(workspace, fixedMomentum(given), applications);
    const { spectrum } = workspace.corrector;
    if (!spectrum && options.applications === undefined) return new OnceOrTwice(workspace);
    let prior = spectrum ? realEigenvalues(spectrum) : [];
    if (spectrum && applications === 2) prior = squaredInterval(prior);
    return new NesterovStepper(
      workspace,
      new AdaptiveMomentum(workspace, prior, 'fourier'),
      applications,
    );
  });
}
