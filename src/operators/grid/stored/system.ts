import type { Precision, Vector } from '../../../runtime/arena.js';
import { type Context, childContext } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import { heap } from '../../../runtime/heap.js';
import { LocalSpace } from '../../../runtime/vector-space.js';
import type { FloatingComponents, System } from '../../system.js';
import type { Assembly, StencilSource } from './assembly.js';
import { unwrap, wrap } from './faces.js';
import { findFloating } from './floating.js';
import type { GridLayout } from './layout.js';
import { GridArray } from './planes.js';
import { Port } from './port.js';
import { Program } from './program.js';
import { StoredStencil } from './stored-stencil.js';

/** A program with the arrays that it is run on. */
interface Application {
  readonly program: Program;
  readonly out: GridArray;
  readonly x: GridArray;
  readonly b?: GridArray;
}

/** A stored stencil as the exact operator of a solve. */
export class StoredSystem implements System {
  readonly layout: GridLayout;
  readonly space: LocalSpace;
  assembly!: Assembly;
  floating: FloatingComponents | undefined;
  /** Holds all that depends on the operator's values. */
  private values: Context;
  private single?: StoredStencil;
  /** Clears the masked cells of `passing`. */
  private masking?: Program;
  /** The vector that is being written or read. */
  private readonly passing: GridArray;
  private readonly port: Port;
  private readonly applications = new Map<string, Application>();

  constructor(
    source: StencilSource,
    private readonly context: Context,
  ) {
    this.layout = source.layout;
    heap().require(8 * source.arrays * this.layout.length, 'the stencil of this grid');
    const team = context.team.across(this.layout.colors.length);
    this.space = new LocalSpace({ arena: context.arena, team }, this.layout.length);
    this.passing = new GridArray(this.layout, 'f64');
    this.port = new Port(context, this.layout);
    this.values = childContext(context);
    this.load(source);
  }

  get scale(): number {
    return this.assembly.scale;
  }

  get symmetric(): boolean {
    return this.assembly.stencil.symmetric;
  }

  /** Takes the values of a source with the same layout. */
  load(source: StencilSource): void {
    this.values.arena.dispose();
    this.applications.clear();
    this.single = undefined;
    this.masking = undefined;
    const context = childContext(this.context);
    this.values = context;
    this.assembly = source.assemble(context);
    const { stencil, states, mayFloat } = this.assembly;
    this.floating = mayFloat ? findFloating(context, stencil, states) : undefined;
  }

  /**
   * The stencil in f32, which the cycle shares and `multiply` uses on f32 vectors. Its error is
   * relative to the fluxes, not to x, and so is far below what rounding x has already caused.
   * A caller that passes a program must run it, and so saves a pass.
   */
  rounded(program?: Program): StoredStencil {
    if (this.single) return this.single;
    const { layout, values } = this;
    const { stencil } = this.assembly;
    this.single = new StoredStencil(
      values,
      layout,
      'f32',
      stencil.offsets,
      stencil.symmetric,
      'unwritten',
    );
    const copying = this.single.addCopying(program ?? new Program(values, layout, 'f32'), stencil);
    if (!program) copying.run();
    return this.single;
  }

  write(values: Float64Array, target: Vector): void {
    const array = this.passing.bind(target);
    this.port.write(values, array);
    const { states } = this.assembly;
    if (!states) return;
    if (!this.masking) {
      this.masking = new Program(this.values, this.layout, 'f64');
      for (const color of this.layout.colors) {
        this.masking.step(Operation.KeepAbove, [array.at(color), states.at(color)], 0);
      }
    }
    this.masking.run();
  }

  read(source: Vector, values: Float64Array): void {
    this.port.read(this.passing.bind(source), values);
  }

  multiply(x: Vector, out: Vector): number {
    return this.apply(out, x);
  }

  residual(b: Vector, x: Vector, r: Vector): number {
    return this.apply(r, x, b);
  }

  private apply(out: Vector, x: Vector, b?: Vector): number {
    const key = `${out.type} ${b ? 'residual' : 'product'}`;
    const application = this.applications.get(key) ?? this.prepare(out.type, b !== undefined);
    this.applications.set(key, application);
    application.out.bind(out);
    if (b) application.b?.bind(b);
    wrap(application.x.bind(x));
    const sum = application.program.run();
    unwrap(application.x);
    return sum;
  }

  private prepare(precision: Precision, residual: boolean): Application {
    const { layout } = this;
    const stencil = residual || precision === 'f64' ? this.assembly.stencil : this.rounded();
    const out = new GridArray(layout, precision);
    const x = new GridArray(layout, stencil.precision);
    const b = residual ? new GridArray(layout, 'f64') : undefined;
    const program = new Program(this.values, layout, precision);
    for (const color of layout.colors) {
      program.step(
        residual ? Operation.ExactResidual : Operation.Apply,
        stencil.application(color, out, b, x),
      );
    }
    return { program, out, x, b };
  }
}
