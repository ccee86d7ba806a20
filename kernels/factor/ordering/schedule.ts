// Cuts the fronts into *tasks*: ranges that one thread takes whole, or single large fronts that the
// threads share. The cuts depend on the tree alone, and the result does not depend on the cuts.
import { Doubles, Ints, NONE, Span } from '../../common/span';
import { FrontTree, frontFlops } from '../front-tree';

/**
 * Work is in flops. A front costs this much beside its arithmetic, and this much for each entry.
 */
const FRONT_WORK: f64 = 3000;
const ENTRY_WORK: f64 = 10;
/** A task has about this share of the work, within these bounds. */
const TASK_SHARE: f64 = 1.0 / 32;
const LEAST_TASK_WORK: f64 = 8e6;
const MOST_TASK_WORK: f64 = 2e8;
/** Above the subtrees, a front with this much work repays the threads' meetings. */
const SHARED_WORK: f64 = 8e6;

@unmanaged
class Tasks {
  starts: Ints;
  isShared: Span<u8>;
  /**
   * A task needs only those of earlier waves, and the last that needs it is in the wave `lastUses`.
   */
  waves: Ints;
  lastUses: Ints;
}

function workOf(tree: FrontTree, f: i32): f64 {
  const pivots = <f64>tree.pivots(f);
  const border = <f64>tree.borderSize(f);
  return (
    FRONT_WORK +
    frontFlops(pivots, border) +
    0.5 * ENTRY_WORK * (pivots + border) * (pivots + border)
  );
}

function cut(tree: FrontTree, tasks: Tasks, subtrees: Doubles): i32 {
  const { count, parents } = tree;
  subtrees.fill(0, count + 1);
  for (let f = 0; f < count; f++) {
    subtrees[f] += workOf(tree, f);
    subtrees[parents[f]] += subtrees[f];
  }
  const limit = min(MOST_TASK_WORK, max(LEAST_TASK_WORK, TASK_SHARE * subtrees[count]));
  let length = 0;
  let filled = Infinity;
  for (let f = 0, start = 0; f < count; f++) {
    if (subtrees[parents[f]] <= limit && f + 1 < count) continue;
    const isSubtree = subtrees[f] <= limit;
    const work = isSubtree ? subtrees[f] : workOf(tree, f);
    // A sizeable subtree stays alone, where it waits for nothing.
    const isAlone = work > (isSubtree ? limit / 16 : SHARED_WORK);
    filled += work;
    if (isAlone || filled > limit) {
      tasks.isShared[length] = <u8>(isAlone && !isSubtree);
      tasks.starts[length++] = start;
      filled = isAlone ? Infinity : work;
    }
    start = f + 1;
  }
  tasks.starts[length] = count;
  return length;
}

/**
 * Returns the number of tasks. If they run `inTurn`, each is a wave, and so fewer Schur complements
 * wait at one time. `scratch` holds a number a front, and one more.
 */
export function planTasks(tree: FrontTree, tasks: Tasks, inTurn: bool, scratch: Doubles): i32 {
  const { starts, waves, lastUses } = tasks;
  const { firstChildren, nextSiblings } = tree;
  const count = cut(tree, tasks, scratch);
  const taskOf = scratch.as<i32>();
  for (let task = 0; task < count; task++) {
    const first = starts[task];
    let wave = inTurn ? task : 0;
    for (let pass = 0; pass < 2; pass++) {
      for (let f = first; f < starts[task + 1]; f++) {
        taskOf[f] = task;
        for (let c = firstChildren[f]; c !== NONE && c < first; c = nextSiblings[c]) {
          wave = max(wave, waves[taskOf[c]] + 1);
          lastUses[taskOf[c]] = max(lastUses[taskOf[c]], wave);
        }
      }
      if (inTurn || wave === 0) break;
    }
    waves[task] = wave;
    lastUses[task] = wave;
  }
  return count;
}
