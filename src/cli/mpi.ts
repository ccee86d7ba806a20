// `--mpi`: each rank reads or builds its own rows, and rank 0 prints and writes.
import { statSync } from 'node:fs';
import type { RowRange } from '../io/entries.js';
import { writeColumns } from '../io/write.js';
import { togetherAsync } from '../mpi/agreement.js';
import { funnel } from '../mpi/funnel.js';
import { asMatrix, buildPart, type DistributedProblem, shufflePart } from '../mpi/gallery.js';
import { passOn } from '../mpi/lockstep.js';
import { checkDistributable, kindOnRanks } from '../mpi/methods.js';
import { Partition } from '../mpi/partition.js';
import { DistributedMatrix } from '../mpi/sparse/matrix.js';
import { init, type World } from '../mpi/world.js';
import { fileError, inputName, STANDARD } from './input.js';
import type { Job } from './job.js';
import type { MethodFlags } from './method-flags.js';
import {
  checkSquare,
  type Problem,
  type ProblemFlags,
  readGalleryFlags,
  readMatrixFile,
} from './problem.js';
import { silence } from './terminal.js';

/** Every number of unknowns a node from 2 to 6 divides this. */
const ANY_NODE = 60;

/** Starts MPI. Call it before anything is printed, or every rank would print that. */
export function mpiJob(): Job {
  const world = init();
  const { mpi, rank, size } = world;
  if (rank > 0) silence();
  return {
    ranks: size,
    run: (command) => command().catch((error) => passOn(mpi, error)),
    onFirst: (work) => togetherAsync(mpi, () => (rank === 0 ? work() : undefined)),
    loadProblem(matrix, flags) {
      if (flags.iteration) checkDistributable(flags.iteration);
      return matrix === undefined ? buildProblem(world, flags) : readProblem(world, matrix, flags);
    },
    write: (solutions, output, format) =>
      funnel(mpi, solutions as Float64Array[], (columns) =>
        output?.write(writeColumns(columns, format)),
      ),
  };
}

function describe(name: string, built: DistributedProblem): Problem {
  const { A } = built;
  return {
    ...built,
    name,
    nonzeros: A instanceof DistributedMatrix ? A.nonzeros : undefined,
    part: {
      first: A.first,
      total: A.total,
      ranks: A.mpi.size,
      kindFor: (smoother) => kindOnRanks(A, { smoother }),
      together: (work) => togetherAsync(A.mpi, work),
      checkFile,
    },
  };
}

async function buildProblem(world: World, flags: ProblemFlags): Promise<Problem> {
  const name = flags.problem as string;
  const { entry, size, seed } = readGalleryFlags(name, flags);
  const ordered = buildPart(world, entry, size, seed);
  const built = flags.shuffle ? shufflePart(ordered, seed) : ordered;
  return describe(name, flags.asMatrix ? { ...built, A: asMatrix(built.A) } : built);
}

async function readProblem(
  world: World,
  path: string,
  flags: ProblemFlags & MethodFlags,
): Promise<Problem> {
  const { mpi, rank, size } = world;
  const name = inputName(path);
  // The unknowns of a node must stay on one rank, and how many they are may not be known yet.
  const keep: RowRange = (rows) =>
    Partition.even(rows, size, size, commonDivisor(rows, flags.blockSize ?? ANY_NODE)).of(rank);
  const rows = await togetherAsync(mpi, async () => {
    checkFile(path);
    const read = await readMatrixFile(path, flags, keep);
    checkSquare(name, read.totalRows, read.shape[1]);
    return read;
  });
  return { ...describe(name, { A: new DistributedMatrix(mpi, rows) }), comments: rows.comments };
}

function commonDivisor(one: number, other: number): number {
  return other === 0 ? one : commonDivisor(other, one % other);
}

/** A stream would give its bytes to one rank, and leave the others waiting. */
function checkFile(path: string): void {
  const stats = path === STANDARD ? undefined : statSync(path, { throwIfNoEntry: false });
  if (path !== STANDARD && !stats?.isFIFO() && !stats?.isCharacterDevice()) return;
  throw fileError(inputName(path), 'with --mpi every rank reads the input, so it must be a file');
}
