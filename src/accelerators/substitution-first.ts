import type { AcceleratorReport, Stepper } from './accelerator.js';
import type { GmresStepper } from './gmres.js';
import type { Workspace } from './workspace.js';

/** Factors that cut the residual by less than this need GMRES to weigh their correction. */
const EXACT_STEP = 1e-6;

/**
 * GMRES over a factorisation. From a start of zero, factors in f64 usually give x at once, so that is
 * tried first: it needs no basis and no product but the residual's.
 */
export class SubstitutionFirst implements Stepper {
  private phase: 'before' | 'after' | 'gmres' = 'gmres';
  private norm = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly gmres: GmresStepper,
  ) {}

  get residual(): Stepper['residual'] {
    return this.phase === 'gmres' ? this.gmres.residual : 'true';
  }

  begin(norm: number, fresh: boolean): void {
    const { corrector, space, x } = this.workspace;
    this.norm = norm;
    this.phase = fresh && !corrector.hasSingleParts && space.largest(x) === 0 ? 'before' : 'gmres';
    if (this.phase === 'gmres') this.gmres.begin(norm, fresh);
  }

  step(): number {
    const { workspace, gmres } = this;
    if (this.phase === 'before') {
      const goal = EXACT_STEP * this.norm;
      workspace.corrector.apply(workspace.r, workspace.x);
      this.phase = 'after';
      this.norm = workspace.refresh();
      if (this.norm <= goal) return this.norm;
      workspace.space.clear(workspace.x);
      this.norm = workspace.refresh();
    }
    if (this.phase === 'after') gmres.begin(this.norm, true);
    this.phase = 'gmres';
    return gmres.step();
  }

  settle(): void {
    if (this.phase === 'gmres') this.gmres.settle();
  }

  lastMove(): { norm: number; steps: number } {
    const { workspace, phase, gmres } = this;
    return phase === 'gmres' ? gmres.lastMove() : { norm: workspace.norm(workspace.x), steps: 1 };
  }

  get ritzValues(): Stepper['ritzValues'] {
    return this.phase === 'gmres' ? this.gmres.ritzValues.bind(this.gmres) : undefined;
  }

  report(): AcceleratorReport {
    return this.gmres.report();
  }
}
