import type { Complex } from '../dense/complex.js';
import type { Vector } from '../runtime/arena.js';
import { heap } from '../runtime/heap.js';
import { Arnoldi } from '../spectrum/arnoldi.js';
import { setting } from '../terms.js';
import { checkInteger, checkOptions } from '../validation.js';
import {
  type Accelerator,
  type AcceleratorReport,
  Breakdown,
  defineAccelerator,
  type Stepper,
} from './accelerator.js';
import { Equilibrated } from './equilibrated.js';
import type { Workspace } from './workspace.js';

export interface GmresOptions {
  /** The steps between restarts. By default it restarts only at 2,000 steps, or when memory ends. */
  restart?: number;
}

const LONGEST_RUN = 2000;

/**
 * Flexible GMRES (Saad, 1993), preconditioned on the right. It keeps each z = M v, so the rounding
 * of an f32 iteration does not limit the accuracy.
 */
export class GmresStepper implements Stepper {
  readonly residual = 'equilibrated';
  private readonly equations: Equilibrated;
  private readonly arnoldi: Arnoldi;
  private readonly directions: Vector[] = [];
  private readonly restart: number;
  private restarted = false;
  /** The Hessenberg matrix after Givens rotations, by column, and the rotated right-hand side. */
  private triangle: number[][] = [];
  private rotations: [number, number][] = [];
  private g: number[] = [];
  private move = { weights: [] as number[], steps: 0 };

  constructor(
    private readonly workspace: Workspace,
    private readonly wantedRestart?: number,
  ) {
    this.equations = new Equilibrated(workspace);
    this.arnoldi = new Arnoldi(workspace.space);
    const affordable = Math.floor((0.75 * heap().available) / (16 * workspace.space.length));
    this.restart = Math.max(2, Math.min(LONGEST_RUN, workspace.space.least(affordable)));
    this.restart = Math.min(this.restart, wantedRestart ?? Infinity);
  }

  begin(norm: number, fresh: boolean): void {
    if (fresh) this.restarted = false;
    this.startBasis(norm);
  }

  step(): number {
    const { workspace, arnoldi } = this;
    if (this.triangle.length === this.restart || arnoldi.exhausted) {
      this.restarted ||= !arnoldi.exhausted;
      this.settle();
      this.startBasis();
    }
    const j = this.triangle.length;
    this.directions[j] ??= workspace.createVector();
    this.equations.correct(arnoldi.vector(j), this.directions[j]);
    this.equations.multiply(this.widened(this.directions[j], j), arnoldi.vector(j + 1));
    return this.rotate([...arnoldi.extend()]);
  }

  settle(): void {
    const { length } = this.triangle;
    if (length === 0) return;
    const y = this.minimiser(length);
    this.workspace.space.addAll(y, this.directions.slice(0, length), this.workspace.x);
    const steps = Math.ceil(length / 4);
    const before = this.minimiser(length - steps);
    this.move = { weights: y.map((weight, j) => weight - (before[j] ?? 0)), steps };
    this.triangle = [];
  }

  /** Over the last quarter of the basis, since one step may have stagnated. */
  lastMove(): { norm: number; steps: number } {
    const { space, e } = this.workspace;
    const { weights, steps } = this.move;
    space.clear(e);
    space.addAll(weights, this.directions.slice(0, weights.length), e);
    return { norm: this.workspace.norm(e), steps };
  }

  ritzValues(): Complex[] {
    return this.arnoldi.ritzValues();
  }

  report(): AcceleratorReport {
    const restarts = this.restarted || this.wantedRestart !== undefined;
    return restarts ? { name: 'gmres', restart: this.restart } : { name: 'gmres' };
  }

  dispose(): void {
    this.arnoldi.dispose();
    this.workspace.space.free(...this.directions.splice(0));
  }

  /** The weights of the first `count` directions that leave the least residual. */
  private minimiser(count: number): number[] {
    const { triangle } = this;
    const y = this.g.slice(0, count);
    for (let j = count - 1; j >= 0; j--) {
      y[j] /= triangle[j][j];
      for (let i = 0; i < j; i++) y[i] -= triangle[j][i] * y[j];
    }
    return y;
  }

  private startBasis(known?: number): void {
    const norm = this.equations.residual(this.arnoldi.vector(0), known);
    this.arnoldi.begin(norm);
    this.triangle = [];
    this.rotations = [];
    this.g = [norm];
  }

  /** z in f64. A basis vector that is not yet in use holds it. */
  private widened(z: Vector, j: number): Vector {
    if (z.type === 'f64') return z;
    const wide = this.arnoldi.vector(j + 2);
    this.workspace.space.copy(z, wide);
    return wide;
  }

  /** Adds a column to the least-squares problem, and returns that problem's residual. */
  private rotate(column: number[]): number {
    const j = this.triangle.length;
    this.rotations.forEach(([cos, sin], i) => {
      [column[i], column[i + 1]] = [
        cos * column[i] + sin * column[i + 1],
        cos * column[i + 1] - sin * column[i],
      ];
    });
    const length = Math.hypot(column[j], column[j + 1]);
    if (length === 0) throw new Breakdown('GMRES found the matrix or the iteration singular');
    if (!Number.isFinite(length)) throw new Breakdown('a step gave NaN or overflowed');
    const [cos, sin] = [column[j] / length, column[j + 1] / length];
    column[j] = length;
    this.rotations.push([cos, sin]);
    this.triangle.push(column);
    this.g.push(-sin * this.g[j]);
    this.g[j] *= cos;
    return Math.abs(this.g[j + 1]);
  }
}

/** GMRES, for any matrix and iteration. It keeps two vectors per step since its last restart. */
export function gmres(options: GmresOptions = {}): Accelerator {
  checkOptions('gmres', options, ['restart']);
  const { restart } = options;
  if (restart !== undefined) checkInteger(setting('gmres', 'restart'), restart, 1, LONGEST_RUN);
  return defineAccelerator('gmres', 'krylov', (workspace) => new GmresStepper(workspace, restart));
}
