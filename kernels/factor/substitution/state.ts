// Substitution goes task by task. Going forward, a task updates its own equations in place. What it
// owes to later tasks it sums in a vector of its thread's, and a front whose parent is in another
// task hands those sums on as a *carry*. So the order of the additions does not depend on which
// thread takes which task.
import { thread } from '../../common/env';
import { Doubles, Ints, Span } from '../../common/span';
import { Front, frontAt, Reals } from '../front';
import { FrontTree } from '../front-tree';

@unmanaged
export class Substitution {
  tree: FrontTree;
  fronts: Ints;
  taskStarts: Ints;
  /** Whether it solves with Uᵀ and then Lᵀ. */
  transposed: bool = false;
  /** The right-hand sides, whose entries for one unknown lie together in all of these vectors. */
  width: i32;
  /**
   * The right side and the solution, by place. They may be one vector if rows and columns agree.
   */
  y: Doubles;
  z: Doubles;
  carries: Doubles;
  /** By thread. `dense` holds the largest front and two strips, and `lists` its row numbers. */
  sums: Span<Doubles>;
  dense: Span<Doubles>;
  lists: Span<Ints>;

  // @inline
  equations(front: Front): Ints {
    return this.transposed ? front.columns : front.rows;
  }

  // @inline
  unknowns(front: Front): Ints {
    return this.transposed ? front.rows : front.columns;
  }

  // @inline
  firstFactor(front: Front): Reals {
    return this.transposed ? front.upper : front.lower;
  }

  // @inline
  secondFactor(front: Front): Reals {
    return this.transposed ? front.lower : front.upper;
  }
}

/** Entry i of a front's delayed candidates and border, given the list of its candidates. */
// @inline
export function restAt(front: Front, candidates: Ints, border: Ints, i: i32): i32 {
  const k = front.pivots + i;
  return k < front.candidates ? candidates[k] : border[k - front.candidates];
}

function joinRest(s: Substitution, f: i32, candidates: Ints): Ints {
  const front = frontAt(s.fronts, f);
  const list = s.lists[thread];
  for (let i = 0; i < front.rest; i++) list[i] = restAt(front, candidates, s.tree.border(f), i);
  return list;
}

/** All of `restAt`, as one list. */
// @inline
export function restOf(s: Substitution, f: i32, front: Front, candidates: Ints): Ints {
  return front.pivots === front.candidates ? s.tree.border(f) : joinRest(s, f, candidates);
}

/** Where the updates to a row go, in a task whose own rows end at `limit`. */
// @inline
export function targetOf(row: i32, limit: i32, y: Doubles, sums: Doubles): Doubles {
  return changetype<Doubles>(select<usize>(y.start, sums.start, row < limit));
}

/** Returns the length of all carries, for one right-hand side. */
export function placeCarries(tree: FrontTree, fronts: Ints, taskStarts: Ints): i32 {
  let length = 0;
  for (let f = 0, task = 0; f < tree.count; f++) {
    if (f === taskStarts[task + 1]) task++;
    frontAt(fronts, f).carry = length;
    if (tree.parents[f] >= taskStarts[task + 1]) length += tree.borderSize(f);
  }
  return length;
}

/** Zeroes the sums of front f's border, and first moves them to its carry if it `sends` them. */
export function emptySums(s: Substitution, f: i32, sends: bool): void {
  const { width, tree } = s;
  const border = tree.border(f);
  for (let i = 0; i < tree.borderSize(f); i++) {
    const sum = s.sums[thread].from(width * border[i]);
    const carry = s.carries.from(width * (frontAt(s.fronts, f).carry + i));
    for (let k = 0; k < width; k++) {
      if (sends) carry[k] = sum[k];
      sum[k] = 0;
    }
  }
}

export function receiveCarry(s: Substitution, child: i32, limit: i32): void {
  const { width, tree } = s;
  const border = tree.border(child);
  for (let i = 0; i < tree.borderSize(child); i++) {
    const sum = targetOf(border[i], limit, s.y, s.sums[thread]).from(width * border[i]);
    const carry = s.carries.from(width * (frontAt(s.fronts, child).carry + i));
    for (let k = 0; k < width; k++) sum[k] += carry[k];
  }
}
