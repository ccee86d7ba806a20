import type { Complex } from '../dense/complex.js';
import { InputError } from '../errors.js';
import type { SetupContext } from '../iterations/iteration.js';
import type { Vector } from '../runtime/arena.js';
import { terms } from '../terms.js';
import type { Workspace } from './workspace.js';

/** The accelerator that ran, with the parameters that it ended on. */
export interface AcceleratorReport {
  name: string;
  /** Nesterov's momentum coefficient. */
  c?: number;
  /** Theorem 1's regime for `spectrum`. */
  regime?: 'top' | 'mid' | 'bot';
  /** b1 and bN, the extreme real eigenvalues of the iteration matrix. */
  spectrum?: [number, number];
  /** Where the spectrum came from: the user, Fourier analysis, or estimates while solving. */
  spectrumSource?: 'given' | 'fourier' | 'estimated';
  /** The convergence factor that theory predicts per step. */
  factor?: number;
  /** How often a growing residual made it correct its estimate, in this solve. */
  corrections?: number;
  /** Whether momentum hurt so much that it went on without. */
  momentumDropped?: boolean;
  /** Applications of the iteration per step, if more than one. */
  applications?: number;
  /** GMRES's restart length. */
  restart?: number;
  /** Anderson's depth. */
  depth?: number;
}

/** @internal A recurrence that cannot go on. The message says why. */
export class Breakdown extends Error {}

/** @internal An accelerator at work on one system. The driver owns the loop around it. */
export interface Stepper {
  /**
   * Whose norm `step` returns: that of the `true` residual or of one `updated` by a recurrence,
   * either in the workspace's r, or that of an `Equilibrated` one which the stepper keeps.
   */
  readonly residual: 'true' | 'updated' | 'equilibrated';
  /** Its vectors, if they and x, b and r are all of its state that scales with the problem. */
  readonly linearState?: readonly Vector[];
  /** Starts the recurrence at x, whose true residual is in r. `fresh` marks a new solve. */
  begin(norm: number, fresh: boolean): void;
  /** Its factor per step, if that was given, so that it has no use for norms itself. */
  readonly knownFactor?: number;
  /** Takes one step, and returns the new residual's norm. `blind` says that nobody reads that. */
  step(blind?: boolean): number;
  /** Brings x up to date, where `step` does not. `begin` comes before the next step. */
  settle?(): void;
  /** How far its last few steps moved x, if one step's is not in `linearState[0]` or the workspace's e. */
  lastMove?(): { norm: number; steps: number };
  /** Turns to a safer form after divergence, or returns false if it has none. */
  retreat?(): boolean;
  /** Estimates of the iteration matrix's extreme eigenvalues, from the steps so far. */
  ritzValues?(): Complex[];
  report(): AcceleratorReport;
}

/** A way to combine an iteration's successive corrections. */
export abstract class Accelerator {
  /** Its name on the command line and in results. */
  abstract readonly name: string;

  /** @internal */
  abstract readonly kind: SetupContext['accelerator'];

  /** @internal Allocates its vectors, or throws an `InputError` if the pairing cannot work. */
  abstract attach(workspace: Workspace): Stepper;
}

/** @internal */
export function requireSymmetric(name: string, { system }: Workspace): void {
  if (system.symmetric === false) {
    throw new InputError(
      `${name} needs a symmetric matrix, and this one is not; use ${terms.accelerator('gmres')} or bicgstab`,
    );
  }
}

/** @internal An accelerator whose options live in the closure that attaches it. */
export function defineAccelerator(
  name: string,
  kind: SetupContext['accelerator'],
  attach: (workspace: Workspace) => Stepper,
): Accelerator {
  return new (class extends Accelerator {
    readonly name = name;
    readonly kind = kind;
    readonly attach = attach;
  })();
}
