import type { Context } from '../runtime/context.js';
import { kernels } from '../runtime/kernels.js';
import { type Ints, intArrays } from './arrays.js';
import type { FrontTree } from './front-tree.js';

/** A range of fronts: see kernels/factor/ordering/schedule.ts. */
export interface Task {
  readonly index: number;
  readonly first: number;
  readonly end: number;
  /** Whether it is one large front, which the threads share. */
  readonly isShared: boolean;
  /** The last wave that needs its Schur complements. */
  readonly lastUse: number;
}

export interface Schedule {
  /** Each task's first front, and then the number of fronts. */
  readonly taskStarts: Ints;
  /** The tasks of a wave need only those of earlier ones. */
  readonly waves: readonly (readonly Task[])[];
}

export function scheduleFronts({ arena, team }: Context, tree: FrontTree): Schedule {
  return arena.scoped((scratch) => {
    const lists = intArrays(scratch, tree.count + 1, 'starts', 'waves', 'lastUses');
    const tasks = { ...lists, isShared: scratch.uninitialized('u8', tree.count) };
    const work = scratch.uninitialized('f64', tree.count + 1);
    const count = kernels('ordering').planTasks({
      tree,
      tasks,
      inTurn: team.threads === 1,
      scratch: work,
    });
    const starts = lists.starts.view().slice(0, count + 1);
    const [waveOf, lastUses, shared] = [
      lists.waves.view(),
      lists.lastUses.view(),
      tasks.isShared.view(),
    ];
    const waves: Task[][] = [];
    for (let index = 0; index < count; index++) {
      waves[waveOf[index]] ??= [];
      waves[waveOf[index]].push({
        index,
        first: starts[index],
        end: starts[index + 1],
        isShared: shared[index] === 1,
        lastUse: lastUses[index],
      });
    }
    return { taskStarts: arena.copyOf('i32', starts), waves };
  });
}
