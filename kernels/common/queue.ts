import { Ints, NONE } from './span';

/** A binary heap of items, least key first. Between uses, every item's slot is `NONE`. */
@unmanaged
export class Queue {
  items: Ints;
  /** By item. */
  slots: Ints;
  keys: Ints;
  length: i32 = 0;

  /** Adds an item, or lowers its key. */
  offer(item: i32, key: i32): void {
    this.keys[item] = key;
    let slot = this.slots[item];
    if (slot === NONE) slot = this.length++;
    while (slot > 0) {
      const above = this.items[(slot - 1) >> 1];
      if (this.keys[above] <= key) break;
      this.put(above, slot);
      slot = (slot - 1) >> 1;
    }
    this.put(item, slot);
  }

  take(): i32 {
    const first = this.items[0];
    const last = this.items[--this.length];
    let slot = 0;
    for (let child = 1; child < this.length; child = 2 * slot + 1) {
      const hasSibling = child + 1 < this.length;
      if (hasSibling && this.keys[this.items[child + 1]] < this.keys[this.items[child]]) child++;
      if (this.keys[this.items[child]] >= this.keys[last]) break;
      this.put(this.items[child], slot);
      slot = child;
    }
    this.put(last, slot);
    this.slots[first] = NONE;
    return first;
  }

  clear(): void {
    while (this.length > 0) this.slots[this.items[--this.length]] = NONE;
  }

  // @inline
  private put(item: i32, slot: i32): void {
    this.items[slot] = item;
    this.slots[item] = slot;
  }
}
