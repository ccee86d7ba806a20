// Substitution goes task by task. Going forward, a thread sums updates in a vector of its own,
// which is zero between tasks, and a front whose parent is in another task hands its sums on as a
// *carry*. So the order of the additions does not depend on which thread takes which task.
import { Doubles, Ints, NONE, Span } from '../../common/span';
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
  /** By thread. `dense` holds the largest front and two strips. */
  sums: Span<Doubles>;
  dense: Span<Doubles>;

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

/** Returns the length of all carries, for one right-hand side. */
export function placeCarries(tree: FrontTree, fronts: Ints, taskStarts: Ints): i32 {
  let length = 0;
  for (let f = 0, task = 0; f < tree.count; f++) {
    if (f === taskStarts[task + 1]) task++;
    frontAt(fronts, f).carry = length;
    if (tree.parents[f] >= taskStarts[task + 1]) length += frontAt(fronts, f).rest;
  }
  return length;
}

/** Moves front f's sums out to its carry, or adds that carry back in. */
export function moveCarry(s: Substitution, f: i32, sums: Doubles, outwards: bool): void {
  const { width } = s;
  const front = frontAt(s.fronts, f);
  const border = s.tree.border(f);
  for (let i = 0; i < front.rest; i++) {
    const sum = sums.from(width * restAt(front, s.equations(front), border, i));
    const carry = s.carries.from(width * (front.carry + i));
    for (let k = 0; k < width; k++) {
      if (outwards) carry[k] = sum[k];
      sum[k] = outwards ? 0 : sum[k] + carry[k];
    }
  }
}

/** Children are listed in order, so those in earlier tasks than the one from `first` come first. */
// @inline
export function receiveCarries(s: Substitution, f: i32, first: i32, sums: Doubles): void {
  const { tree } = s;
  for (let c = tree.firstChildren[f]; c !== NONE && c < first; c = tree.nextSiblings[c]) {
    moveCarry(s, c, sums, false);
  }
}
