// Schaffer's interpolation across lines. Where couplings along a line are strong, weights that each
// unknown finds alone would jump beside a wall, and such a jump costs far more energy than the error has.
import {
  type Axes,
  axesOf,
  type Offset,
  projectOnto,
} from '../../../operators/grid/stored/offsets.js';
import { GridArray, type Operand } from '../../../operators/grid/stored/planes.js';
import type { Program } from '../../../operators/grid/stored/program.js';
import type { Context } from '../../../runtime/context.js';
import { Operation } from '../../../runtime/generated/constants.js';
import type { LevelStencil } from './level-stencil.js';
import type { LineSolver } from './lines.js';

/** The least weight that a coarse unknown in a wall gets. */
const LEAST_WEIGHT = 0.02;

/** A colour that lies between two coarse unknowns on the lines beside its own. */
export interface BetweenLines {
  readonly color: Axes;
  readonly targets: readonly { readonly offset: Offset; readonly weight: Operand }[];
}

/** A line's weights for a target are its solution if the line through the target is 1 and the other is 0. */
export function addLineWeights(
  scratch: Context,
  program: Program,
  { stencil, layout, precision, inverseDiagonal }: LevelStencil,
  lines: LineSolver,
  { unknowns, loss, tally }: { unknowns: readonly BetweenLines[]; loss: GridArray; tally: Operand },
): void {
  const solved = GridArray.create(scratch, layout, precision);
  const even = unknowns[0].color & ~lines.along;
  const solve = (termsOf: (half: Axes) => Operand[], outOf: (unknown: BetweenLines) => Operand) => {
    for (const half of [even, even | lines.along])
      program.sum(solved.at(half), { addends: termsOf(half) });
    lines.addSolve(program, even, solved);
    for (const unknown of unknowns) program.sum(outOf(unknown), { base: solved.at(unknown.color) });
  };
  solve(
    (half) => [stencil.rowSum.at(half)],
    ({ color }) => loss.at(color),
  );
  unknowns[0].targets.forEach(({ offset: target }, side) => {
    const offsets = stencil.offsets.filter(
      (offset) => projectOnto(offset, axesOf(target)) === target,
    );
    solve(
      (half) => offsets.map((offset) => stencil.coupling(half, offset)),
      ({ targets }) => targets[side].weight,
    );
  });
  for (const { color, targets } of unknowns) {
    const weights = targets.map(({ weight }) => weight);
    const inverses = [0, ...targets.map(({ offset }) => offset)].map((at) =>
      inverseDiagonal.at(color, at),
    );
    program.step(Operation.Prune, [loss.at(color), ...weights, tally, ...inverses], LEAST_WEIGHT);
  }
}
