import { spectralRadius } from '../spectrum/eigenvalue-sets.js';
import type { AcceleratorReport, Stepper } from './accelerator.js';
import type { GmresStepper } from './gmres.js';
import { AdaptiveMomentum } from './momentum.js';
import { NesterovStepper } from './nesterov.js';
import type { Workspace } from './workspace.js';

/** A solve says enough about the cycle after this many steps, and shows it good at this factor a step. */
const LEAST_STEPS = 5;
const SLOWEST_FACTOR = 0.5;
/** About how many of Nesterov's steps take as long as one of GMRES's. */
const STEPS_PER_GMRES_STEP = 1.5;
/** A stationary method may raise the residual at first, this long and this far. */
const GRACE_STEPS = 4;
const MOST_GROWTH = 1e3;

/**
 * GMRES for the first right-hand side. If that is quick, Nesterov takes its Ritz values and the later
 * ones, which it solves sooner and with no basis. Once it falls behind, GMRES takes over for good.
 */
export class HandoverStepper implements Stepper {
  private gmres: GmresStepper | undefined;
  private nesterov: NesterovStepper | undefined;
  /** GMRES's factor a step, once it has handed over. */
  private factor: number | undefined;
  private steps = 0;
  private firstNorm = 0;
  private norm = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly createGmres: () => GmresStepper,
  ) {
    this.gmres = createGmres();
  }

  get residual(): Stepper['residual'] {
    return this.current.residual;
  }

  get settle(): Stepper['settle'] {
    return this.gmres?.settle.bind(this.gmres);
  }

  get lastMove(): Stepper['lastMove'] {
    return this.gmres?.lastMove.bind(this.gmres);
  }

  get ritzValues(): Stepper['ritzValues'] {
    return this.gmres?.ritzValues.bind(this.gmres);
  }

  begin(norm: number, fresh: boolean): void {
    if (fresh) {
      this.handOver();
      this.steps = 0;
      this.firstNorm = norm;
    }
    this.norm = norm;
    this.current.begin(norm, fresh);
  }

  step(): number {
    if (this.isBehind() && this.retreat()) this.current.begin(this.norm, true);
    this.steps++;
    this.norm = this.current.step();
    return this.norm;
  }

  retreat(): boolean {
    if (!this.nesterov) return false;
    this.workspace.space.free(...this.nesterov.linearState);
    this.nesterov = undefined;
    this.gmres = this.createGmres();
    return true;
  }

  report(): AcceleratorReport {
    return this.current.report();
  }

  private get current(): Stepper {
    return this.nesterov ?? (this.gmres as GmresStepper);
  }

  private handOver(): void {
    const { workspace, gmres, steps } = this;
    if (!gmres || this.factor !== undefined || steps < LEAST_STEPS) return;
    const factor = (this.norm / this.firstNorm) ** (1 / steps);
    if (!(factor < SLOWEST_FACTOR)) return;
    const ritzValues = gmres.ritzValues();
    if (!(spectralRadius(ritzValues) < 1)) return;
    gmres.dispose();
    this.gmres = undefined;
    this.factor = factor;
    const momentum = new AdaptiveMomentum(workspace, ritzValues, 'estimated');
    this.nesterov = new NesterovStepper(workspace, momentum);
  }

  private isBehind(): boolean {
    const { factor = 1, steps } = this;
    const due = factor ** ((steps - GRACE_STEPS) / STEPS_PER_GMRES_STEP);
    return this.norm > this.firstNorm * (steps > GRACE_STEPS ? due : MOST_GROWTH);
  }
}
