import type { AcceleratorReport } from '../../accelerators/accelerator.js';

/** How a solve ended. Only `converged` means that x is an answer: its true residual meets the tolerance
 * or, if none was named, is as small as rounding allows. */
export type Status =
  'converged' | 'max-iterations' | 'diverged' | 'stagnated' | 'breakdown' | 'inconsistent';

/** The iteration that ran, with its settings, defaults included. */
export interface IterationReport {
  name: string;
  [parameter: string]: string | number | readonly number[];
}

/** What ran, and why. */
export interface Method {
  iteration: IterationReport;
  accelerator: AcceleratorReport;
  /** `mixed` runs the iteration in f32. The solution and the residual check are always in f64. */
  precision: 'mixed' | 'double';
  threads: number;
  /** Why this iteration was chosen. */
  reason: string;
  /** What changed on the way: a method given up, a corrected estimate, fewer threads than asked. */
  notes: string[];
}

export interface Result<X = Float64Array> {
  x: X;
  converged: boolean;
  status: Status;
  iterations: number;
  /** The true `‖b - A x‖₂ / ‖b‖₂`, in double precision. */
  residual: number;
  /** An estimate of `‖x - x*‖₂ / ‖x*‖₂`, where x* is the exact solution. It is not a bound. */
  errorEstimate: number;
  /** The relative residual at the start and after each iteration, as the accelerator saw it. */
  history: number[];
  method: Method;
  seconds: { setup: number; solve: number };
  /** Only if it did not converge: what went wrong, and what to try. */
  message?: string;
}

/** A solve did not reach its tolerance. The message says why, and what to try. */
export class ConvergenceError<Found = Result> extends Error {
  override name = 'ConvergenceError';
  /** The best result that was found. */
  declare readonly result: Found;

  constructor(message: string, result: Found) {
    super(message);
    // Not enumerable, so that an uncaught error prints its message and not a million numbers.
    Object.defineProperty(this, 'result', { value: result });
  }
}
