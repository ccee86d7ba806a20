// The `Units` of a distributed matrix. Each rank judges its own block, and most rows decide.
import {
  findUnits,
  inverseDiagonal,
  type Units,
} from '../../iterations/multigrid/algebraic/units.js';
import { withSurvey } from '../../operators/sparse/snapshot.js';
import type { Context } from '../../runtime/context.js';
import { ownBlock, type Rows, upload } from './rows.js';

function unitsOfBlock(context: Context, rows: Rows, onlyWeights: boolean): Units {
  if (rows.halo.owned === 0) return { skewness: 0 };
  const block = ownBlock(rows);
  return context.arena.scoped((arena) => {
    const scratch = { ...context, arena };
    return withSurvey(block, scratch, (survey) =>
      findUnits(scratch, upload(arena, block), survey, onlyWeights),
    );
  });
}

/** W goes to `context.arena`. With `onlyWeights`, V is not looked for. */
export function agreeOnUnits(
  context: Context,
  rows: Rows,
  symmetric: boolean,
  onlyWeights: boolean,
): Units {
  const { mpi, owned, partition, length } = rows.halo;
  const own = unitsOfBlock(context, rows, onlyWeights);
  const opinions = [own.skewness, own.weights ? 1 : 0, own.start ? 1 : 0, own.start === 'diagonal'];
  const [skewness, weighted, started, diagonal] = mpi.sumEach(
    Float64Array.from(opinions, (value) => (Number(value) * owned) / partition.total),
  );
  const start = started === 0 ? undefined : diagonal >= started / 2 ? 'diagonal' : 'constant';
  if (symmetric) return { skewness: 0, start };
  if (weighted < 0.5) return { skewness, start };
  // Weights that make a block symmetric have a scale of their own on each rank. The diagonal has not.
  const scratch = context.arena.child();
  const weights = inverseDiagonal(context, upload(scratch, rows, length), false);
  scratch.dispose();
  return { skewness, start, weights };
}
