// The accelerators that run when the user names none.
import { type Accelerator, defineAccelerator, type Stepper } from '../accelerators/accelerator.js';
import { CgStepper } from '../accelerators/cg.js';
import { GmresStepper } from '../accelerators/gmres.js';
import { HandoverStepper } from '../accelerators/handover.js';
import { SubstitutionFirst } from '../accelerators/substitution-first.js';
import type { Workspace } from '../accelerators/workspace.js';

/** The basis may take this many bytes, within these lengths. A longer one stalls less often. */
const BASIS_BYTES = 2 ** 28;
const LEAST_RESTART = 30;
const MOST_RESTART = 200;

function attachGmres(workspace: Workspace): GmresStepper {
  const { space } = workspace;
  const affordable = space.least(Math.floor(BASIS_BYTES / (16 * space.length)));
  return new GmresStepper(workspace, Math.max(LEAST_RESTART, Math.min(MOST_RESTART, affordable)));
}

/** GMRES's norms are weighted where rows differ in size, and cannot be compared with Nesterov's. */
function attachGmresFirst(workspace: Workspace): Stepper {
  const { system, corrector } = workspace;
  if (!corrector.hierarchy || system.symmetric || system.rowWeights) return attachGmres(workspace);
  return new HandoverStepper(workspace, () => attachGmres(workspace));
}

/** GMRES, which over a good multigrid cycle leaves later right-hand sides to Nesterov. */
export function gmresFirst(): Accelerator {
  return defineAccelerator('gmres', 'krylov', attachGmresFirst);
}

export function restartedGmres(): Accelerator {
  return defineAccelerator('gmres', 'krylov', (workspace) =>
    workspace.corrector.applyMany
      ? new SubstitutionFirst(workspace, attachGmres(workspace))
      : attachGmres(workspace),
  );
}

/** CG where A and M both turn out symmetric, which only the setup shows, and otherwise GMRES. */
export function cgOrGmres(): Accelerator {
  return defineAccelerator('cg', 'cg', (workspace) =>
    workspace.system.symmetric && workspace.corrector.symmetric
      ? new CgStepper(workspace)
      : attachGmresFirst(workspace),
  );
}
