import type { Vector } from '../runtime/arena.js';
import type { Workspace } from './workspace.js';

/**
 * The system W A x = W b in f64, where W is the system's row weights if it has any. A method that
 * minimises a residual needs them, or the rounding of the large rows would drown the small ones.
 */
export class Equilibrated {
  constructor(private readonly workspace: Workspace) {}

  /** out ← W (b - A x). Returns its norm. `known` is the norm of the workspace's r, if that is fresh. */
  residual(out: Vector, known?: number): number {
    const { system, space, b, x, r } = this.workspace;
    const isKnown = known !== undefined && r.type === 'f64';
    if (isKnown) space.copy(r, out);
    const norm = isKnown ? known : Math.sqrt(system.residual(b, x, out));
    if (!system.rowWeights) return norm;
    space.weigh(system.rowWeights, out, false);
    return this.workspace.norm(out);
  }

  /** out ← M W⁻¹ input, with `out` in the working precision. Overwrites the workspace's r. */
  correct(input: Vector, out: Vector): void {
    const { system, space, corrector, r } = this.workspace;
    if (r.type === 'f64' && !system.rowWeights) {
      corrector.apply(input, out);
      return;
    }
    space.copy(input, r);
    if (system.rowWeights) space.weigh(system.rowWeights, r, true);
    corrector.apply(r, out);
  }

  /** out ← W A input. */
  multiply(input: Vector, out: Vector): void {
    const { system, space } = this.workspace;
    system.multiply(input, out);
    if (system.rowWeights) space.weigh(system.rowWeights, out, false);
  }
}
