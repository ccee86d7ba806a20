import type { Precision, Vector } from '../../../runtime/arena.js';
import { type Context, childContext } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import { heap } from '../../../runtime/heap.js';
import { LocalSpace } from '../../../runtime/vector-space.js';
import type { FloatingComponents, System } from '../../system.js';
import type { Assembly, StencilSource } from './assembly.js';
import { unwrap, wrap } from './faces.js';
import { findFloating } from './floating.js';
import type { Cells, GridLayout } from './layout.js';
import { GridArray } from './planes.js';
import { Port } from './port.js';
import { needsDoubles, suitsSingles } from './precision.js';
import { Program } from './program.js';
import { type ExactOperator, StoredStencil } from './stored-stencil.js';

/** A program with the arrays that it is run on. */
interface Application {
  readonly program: Program;
  readonly out: GridArray;
  readonly x: GridArray;
  readonly b?: GridArray;
}

/** A stencil that was made from the exact operator. */
interface Derived {
  readonly own: Context;
  readonly stencil: StoredStencil;
  readonly filling: Program;
}

/** A grid with varying coefficients as the exact operator of a solve. */
export class StoredSystem implements System {
  readonly layout: GridLayout;
  readonly space: LocalSpace;
  assembly!: Assembly;
  /** What a cycle must run in: the one that was wanted, or f64. */
  precision!: Precision;
  floating: FloatingComponents | undefined;
  /** Holds all that depends on the operator's values. */
  private values: Context;
  /** Holds the labels of `floating`. */
  private labelling?: Context;
  private readonly derived = new Map<Precision, Derived>();
  /** Clears the masked cells of `passing`. */
  private masking?: Program;
  /** The vector that is being written or read. */
  private readonly passing: GridArray;
  private readonly port: Port;
  private readonly applications = new Map<string, Application>();

  /** `wanted` is the precision that a cycle would like to run in. */
  constructor(
    source: StencilSource,
    private readonly context: Context,
    wanted: Precision = 'f64',
  ) {
    this.layout = source.layout;
    const bytes = source.exactBytes + (wanted === 'f32' ? 4 * source.arrays : 0);
    heap().require(bytes * this.layout.length, 'the stencil of this grid');
    const team = context.team.across(this.layout.colors.length);
    this.space = new LocalSpace({ arena: context.arena, team }, this.layout.length);
    this.passing = new GridArray(this.layout, 'f64');
    this.port = new Port(context, this.layout);
    this.values = childContext(context);
    this.load(source, wanted);
    if (this.precision === 'f64') this.assembly.release?.();
  }

  get scale(): number {
    return this.assembly.scale;
  }

  get symmetric(): boolean {
    return this.assembly.exact.symmetric;
  }

  /** Takes the values of a source with the same layout, and keeps all that `change` needs. */
  load(source: StencilSource, least: Precision): void {
    this.values.arena.dispose();
    this.applications.clear();
    this.derived.clear();
    this.masking = undefined;
    this.values = childContext(this.context);
    this.assembly = source.assemble(this.values);
    this.precision = least;
    this.inspect();
  }

  /**
   * After `load`, takes a source that differs only in its fields, and returns the cells where the
   * stencils may have changed. It does nothing for any other source.
   */
  change(source: StencilSource): Cells | undefined {
    const change = this.assembly.change?.(source);
    if (!change) return undefined;
    this.assembly = change.assembly;
    let cells = change.changed;
    if (cells[0] === cells[1]) return cells;
    for (const { filling } of this.derived.values()) cells = filling.rerun(cells);
    this.inspect();
    return cells;
  }

  /**
   * The cycle shares these, and `multiply` uses that of its vectors. In f32 the error is relative to
   * the fluxes, not to x, and so is far below what rounding x has already caused.
   */
  stencilIn(precision: Precision): StoredStencil {
    const { layout } = this;
    const ready = precision === 'f64' ? this.exact : this.derived.get(precision)?.stencil;
    if (ready instanceof StoredStencil) return ready;
    const { exact } = this;
    const own = childContext(this.values);
    const { offsets, symmetric } = exact;
    const stencil = new StoredStencil(own, layout, precision, offsets, symmetric, 'unwritten');
    const filling = exact.addFilling(new Program(own, layout, precision), stencil);
    filling.run();
    this.derived.set(precision, { own, stencil, filling });
    return stencil;
  }

  private get exact(): ExactOperator {
    return this.derived.get('f64')?.stencil ?? this.assembly.exact;
  }

  /** Finds the precision and the floating components. */
  private inspect(): void {
    const { assembly } = this;
    const known = () => (assembly.exact instanceof StoredStencil ? 'f64' : this.precision);
    if (this.precision === 'f32') {
      if (needsDoubles(assembly) || !suitsSingles(this.values, assembly, this.stencilIn(known()))) {
        this.precision = 'f64';
        this.derived.get('f32')?.own.arena.dispose();
        this.derived.delete('f32');
      }
    }
    const stencil = this.stencilIn(known());
    this.labelling?.arena.dispose();
    this.labelling = childContext(this.values);
    this.floating = assembly.mayFloat
      ? findFloating(this.labelling, stencil, assembly.states)
      : undefined;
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
    const operator = residual || precision === 'f64' ? this.exact : this.stencilIn(precision);
    const out = new GridArray(layout, precision);
    const x = new GridArray(layout, residual ? 'f64' : precision);
    const b = residual ? new GridArray(layout, 'f64') : undefined;
    const program = operator.addProduct(new Program(this.values, layout, precision), out, b, x);
    return { program, out, x, b };
  }
}
