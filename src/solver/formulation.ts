// The caller's problem as the real, square system that the methods solve, and the way back.
import { InputError } from '../errors.js';
import { MatrixFree } from '../operators/matrix-free.js';
import { Operator, requireSquare } from '../operators/operator.js';
import { asSparse, SparseMatrix, toComplexMatrix, toMatrix } from '../operators/sparse/matrix.js';
import { fingerprintOf } from '../operators/sparse/snapshot.js';
import {
  type ComplexPair,
  conjugate,
  isComplexPair,
  isWaveLike,
  realForm,
  separate,
} from '../sparse/complex.js';
import { flatten } from '../sparse/foreign.js';
import { checkBoolean, show } from '../validation.js';
import { isDistributed, requestFor } from './distributed.js';
import { FixedUnknowns } from './fixed.js';
import { Numbering } from './numbering.js';
import {
  type AnyVector,
  type AsyncSolveOptions,
  detachRequest,
  readRequest,
  type SolveRequest,
  type SolverOptions,
} from './options.js';
import type { Result } from './run/result.js';

type SystemSource = Operator | ComplexPair<SparseMatrix>;

/** One right-hand side, read and checked. */
export interface Posed {
  readonly request: SolveRequest;
  readonly transposed: boolean;
  /** Gives x the caller's form. */
  finish(result: Result): Result<AnyVector>;
}

/** With `isComplex`, a real matrix gets an imaginary part of zero. */
export function readSource(A: unknown, isComplex: boolean): SystemSource {
  const source = isComplex ? toComplexMatrix('A', A) : A instanceof Operator ? A : toMatrix('A', A);
  const real = isComplexPair(source) ? source.re : source;
  if (real instanceof SparseMatrix || real instanceof MatrixFree) requireSquare(real);
  return source;
}

function sizeOf(source: SystemSource): number {
  return (isComplexPair(source) ? source.re : source).size;
}

export class Formulation {
  readonly numbering: Numbering;
  /** What the methods solve. */
  readonly operator: Operator;
  /** The same before any unknown was fixed. */
  private readonly whole: Operator;
  /** Whether the imaginary part of each equation is negated. */
  private readonly isConjugated: boolean = false;
  private fingerprints: number[] = [];

  private constructor(
    private readonly source: SystemSource,
    private readonly options: SolverOptions,
    private readonly fixed: FixedUnknowns | undefined,
  ) {
    this.numbering = numberingOf(source);
    if (isComplexPair(source)) {
      const mayFactor =
        !options.iteration || ('name' in options.iteration && options.iteration.name === 'direct');
      this.isConjugated = mayFactor && isWaveLike(source);
      this.whole = SparseMatrix.adopt(realForm('A', source, this.isConjugated));
    } else {
      this.whole = fixed ? asSparse(source, 'fixed') : source;
    }
    this.operator = fixed
      ? SparseMatrix.adopt(fixed.constrain(this.whole as SparseMatrix))
      : this.whole;
  }

  static create(source: SystemSource, options: SolverOptions): Formulation {
    if (options.fixed === undefined) return new Formulation(source, options, undefined);
    if (!isComplexPair(source) && isDistributed(source)) {
      throw new InputError('fixed is not available under MPI; replace those rows by identity rows');
    }
    return new Formulation(source, options, FixedUnknowns.read(options.fixed, numberingOf(source)));
  }

  get isComplex(): boolean {
    return this.numbering.parts === 2;
  }

  /** Whether the methods see the caller's own operator, and so notice what is written to it. */
  get isPlain(): boolean {
    return this.operator === this.source;
  }

  /** The same unknowns with another matrix. */
  with(A: unknown): Formulation {
    if (isComplexPair(A) && !this.isComplex) {
      throw new InputError('update: A is complex, but this solver is real; create a new solver');
    }
    const source = readSource(A, this.isComplex);
    const { size } = this.numbering;
    if (sizeOf(source) !== size) {
      throw new InputError(
        `update: the operator has ${sizeOf(source)} unknowns, but this solver has ${size}`,
      );
    }
    return new Formulation(source, this.options, this.fixed).watched();
  }

  /** Notes the caller's values, for `current`. */
  watched(): this {
    this.fingerprints = this.takeFingerprints();
    return this;
  }

  /** Itself, or a new one if the caller has written to a matrix that was copied. */
  current(): Formulation {
    const isSame = this.takeFingerprints().every((print, k) => print === this.fingerprints[k]);
    return isSame ? this : this.with(this.source);
  }

  /** With `detaches`, nothing that is posed depends on the caller's arrays any more. */
  pose(b: unknown, options: AsyncSolveOptions<AnyVector>, detaches: boolean, place = 'b'): Posed {
    const { numbering, operator } = this;
    const transposed = checkBoolean('transposed', options.transposed ?? false);
    if (options.fixed !== undefined && !this.fixed) {
      throw new InputError(
        'this solver has no fixed unknowns; name them in createSolver(A, { fixed })',
      );
    }
    if (this.isPlain) {
      const read = (name: string, vector: unknown) =>
        isDistributed(operator) ? flatten(name, vector) : numbering.read(name, vector);
      const values = read(place, b);
      const x0 = options.x0 === undefined ? undefined : read('x0', options.x0);
      const request = requestFor(operator, values, { ...options, x0 } as AsyncSolveOptions);
      return {
        request: detaches ? detachRequest(request, values) : request,
        transposed,
        finish: (result) => result,
      };
    }
    const fixed =
      options.fixed === undefined
        ? this.fixed
        : FixedUnknowns.read(options.fixed, numbering, this.fixed);
    // The transposed real form is that of Aᴴ, and Aᵀ x = b is Aᴴ x̄ = b̄.
    const conjugatesB = this.isComplex && (transposed || this.isConjugated);
    const conjugatesX = this.isComplex && transposed && !this.isConjugated;
    const { source } = this;
    const grid = isComplexPair(source) ? undefined : source;
    const { out } = options;
    checkOut(out, numbering);

    let values = numbering.readCopy(place, b);
    if (conjugatesB) conjugate(values);
    grid?.foldBoundary?.(values.slice(), values);
    if (fixed) values = fixed.fold(this.whole as SparseMatrix, values, transposed, conjugatesX);
    const x0 = options.x0 === undefined ? undefined : numbering.readCopy('x0', options.x0);
    if (x0 && conjugatesX) conjugate(x0);
    if (x0) fixed?.clear(x0);
    const request = readRequest(operator.size, values, {
      ...options,
      x0,
      out: values,
    } as AsyncSolveOptions);
    const finish = (result: Result): Result<AnyVector> => {
      const { x } = result;
      if (conjugatesX) conjugate(x);
      grid?.restoreFixed?.(x);
      fixed?.restore(x);
      if (out instanceof Float64Array) out.set(x);
      return {
        ...result,
        x: this.isComplex ? separate(x, out as ComplexPair<Float64Array>) : (out ?? x),
      };
    };
    return { request, transposed, finish };
  }

  private takeFingerprints(): number[] {
    const { source } = this;
    const parts = this.isPlain ? [] : isComplexPair(source) ? [source.re, source.im] : [source];
    return parts.map((part) => (part instanceof SparseMatrix ? fingerprintOf(part.data) : 0));
  }
}

function numberingOf(source: SystemSource): Numbering {
  return new Numbering(sizeOf(source), isComplexPair(source) ? 2 : 1);
}

function checkOut(out: unknown, { size, parts }: Numbering): void {
  if (out === undefined) return;
  const arrays = isComplexPair(out) ? [out.re, out.im] : [out];
  if (
    arrays.length === parts &&
    arrays.every((x) => x instanceof Float64Array && x.length === size)
  )
    return;
  const form = parts === 1 ? 'a Float64Array' : '{ re, im }, each a Float64Array';
  throw new InputError(`out must be ${form} of length ${size}, got ${show(out)}`);
}
