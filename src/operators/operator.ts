import { InputError } from '../errors.js';
import { Arena } from '../runtime/arena.js';
import type { Context } from '../runtime/context.js';
import { Team } from '../runtime/team.js';
import { asFloat64, type NumberArray } from '../validation.js';
import type { System } from './system.js';

/** The `A` of `A x = b`: a sparse matrix, a grid stencil or a function. It never changes. */
export abstract class Operator {
  /** The number of unknowns. */
  abstract readonly size: number;

  /** Returns `A x` in a new array. */
  multiply(x: NumberArray): Float64Array {
    const values = asFloat64('multiply: x', x, this.size);
    return new Arena().scoped((arena) => {
      const system = this.load({ arena, team: new Team() });
      const input = system.space.create('f64');
      const output = system.space.create('f64');
      system.write(values, input);
      system.multiply(input, output);
      system.space.copy(output, output, 1 / system.scale);
      const product = new Float64Array(this.size);
      system.read(output, product);
      return product;
    });
  }

  /** @internal Its entries, or an estimate: the measure of whether threads pay. */
  abstract get work(): number;

  /** @internal Loads it in its natural layout. */
  abstract load(context: Context): System;

  /** @internal Its transpose, if it can give one without being assembled. */
  transposed?(): Operator;

  /** @internal Writes the right-hand side that the unknowns see, given boundary and fixed values. */
  foldBoundary?(b: Float64Array, folded: Float64Array): void;

  /** @internal Takes the fixed values out of a starting guess, as `foldBoundary` does for b. */
  clearFixed?(x: Float64Array): void;

  /** @internal Adapts a starting guess that may be the solution for an earlier operator. */
  adaptGuess?(x: Float64Array, earlier: Operator): void;

  /** @internal Writes the values that the user fixed into a solution. */
  restoreFixed?(x: Float64Array): void;
}

/** @internal */
export function requireSquare({ shape: [rows, columns] }: { shape: readonly number[] }): void {
  if (rows === columns) return;
  throw new InputError(
    `A is ${rows}×${columns}, but only a square system can be solved; check its shape, or use leastSquares`,
  );
}
