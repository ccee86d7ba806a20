// The one WebAssembly memory that all solvers and threads share, and its allocator. Only the
// calling thread allocates: kernels count first, and fill what they are then given.
import { MemoryError } from '../errors.js';
import { formatBytes } from '../format.js';
import { canShareMemory } from './platform.js';

const PAGE = 65536;
const MOST_PAGES = 65536;
const ALIGNMENT = 64;
/** Holds the records of the kernel call in progress. Address 0 means "no array" to kernels. */
export const ARGUMENT_AREA = { start: 64, end: 4096 };
/** A SIMD load may start just before an array. */
const FIRST_ADDRESS = ARGUMENT_AREA.end + 1024;

interface Block {
  start: number;
  size: number;
}

function createMemory(): { memory: WebAssembly.Memory; pages: number; shared: boolean } {
  // Phones refuse to reserve a large shared memory: ask for less, and then for unshared.
  for (const shared of canShareMemory() ? [true, false] : [false]) {
    for (let pages = MOST_PAGES; pages >= 4096; pages /= 2) {
      try {
        return {
          memory: new WebAssembly.Memory({ initial: 1, maximum: pages, shared }),
          pages,
          shared,
        };
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
      }
    }
  }
  throw new MemoryError('this device refused to reserve 256 MiB of WebAssembly memory');
}

class Heap {
  readonly memory: WebAssembly.Memory;
  readonly shared: boolean;
  /** The most bytes that the memory can grow to. */
  readonly limit: number;
  /** Bytes in live blocks, and the most since `resetPeak`. */
  used = 0;
  peak = 0;
  /** The size of the memory, which never shrinks. */
  reserved = PAGE;
  /** All of the memory. It is replaced when that grows. */
  bytes: DataView;
  /** Sorted by address, never adjacent. The last one runs to the limit. */
  private readonly free: Block[];

  constructor() {
    const { memory, pages, shared } = createMemory();
    this.memory = memory;
    this.shared = shared;
    this.bytes = new DataView(memory.buffer);
    this.limit = (pages - 1) * PAGE;
    this.free = [{ start: FIRST_ADDRESS, size: this.limit - FIRST_ADDRESS }];
  }

  get available(): number {
    return this.limit - this.used;
  }

  resetPeak(): void {
    this.peak = this.used;
  }

  /** Refuses work that is known not to fit, before any of it is allocated. */
  require(bytes: number, what: string): void {
    if (bytes > this.available) throw this.exhausted(bytes, what);
  }

  /** Takes the smallest free block that fits. `dirty` bytes from its start may not be zero. */
  allocate(bytes: number): Block & { dirty: number } {
    const size = Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    const last = this.free.at(-1) as Block;
    let best = last;
    for (const block of this.free) {
      if (block.size >= size && (best === last || block.size < best.size) && block !== last)
        best = block;
    }
    if (!(best.size > size || (best.size === size && best !== last)))
      throw this.exhausted(size, 'an array');
    const { start } = best;
    const dirty = Math.min(size, this.reserved - start);
    this.growTo(start + size);
    best.start += size;
    best.size -= size;
    if (best.size === 0) this.free.splice(this.free.indexOf(best), 1);
    this.used += size;
    this.peak = Math.max(this.peak, this.used);
    return { start, size, dirty };
  }

  release({ start, size }: Block): void {
    this.used -= size;
    const index = this.free.findIndex((block) => block.start > start);
    const before: Block | undefined = this.free[index - 1];
    const after = this.free[index];
    let merged = { start, size };
    if (before && before.start + before.size === start) {
      before.size += size;
      merged = before;
    } else {
      this.free.splice(index, 0, merged);
    }
    if (merged.start + merged.size === after.start) {
      merged.size += after.size;
      this.free.splice(this.free.indexOf(after), 1);
    }
  }

  private growTo(end: number): void {
    if (end <= this.reserved) return;
    const pages = Math.ceil((end - this.reserved) / PAGE);
    try {
      this.memory.grow(pages);
    } catch {
      throw new MemoryError(`the system refused to grow the heap to ${formatBytes(end)}`);
    }
    this.reserved += pages * PAGE;
    this.bytes = new DataView(this.memory.buffer);
  }

  private exhausted(bytes: number, what: string): MemoryError {
    return new MemoryError(
      `${what} needs ${formatBytes(bytes)}, but the heap stops at ${formatBytes(this.limit)} and ` +
        `${formatBytes(this.used)} is in use`,
    );
  }
}

let instance: Heap | undefined;

export function heap(): Heap {
  instance ??= new Heap();
  return instance;
}
