// The protocol between the calling thread and the workers, over one small shared buffer.
//
// The caller writes a job, then opens it by storing a new number in OPEN. A worker adds itself to
// ACTIVE, and takes blocks only if the job is still open after that. When no block is left, the
// caller closes the job and waits for ACTIVE to reach zero. So the caller never waits for a worker
// that is asleep, starting, compiling or descheduled, unless it holds a block.

/** A kernel as WebAssembly exports it. */
export type WasmFunction = (...args: number[]) => number | void;

/** A kernel over the items `begin` to `end`. What it returns is its block's partial result. */
export interface RangeKernel<Args = object> {
  readonly name: string;
  /** Its module's binary, and its place among that module's exports. */
  readonly module: Uint8Array;
  readonly index: number;
  readonly call: WasmFunction;
  /** The numbers that follow the range. They hold until the next kernel's are made. */
  readonly encode: (args: Args) => number[];
}

export const MOST_THREADS = 64;
export const MOST_BLOCKS = 4096;
const MOST_ARGUMENTS = 64;
/** Room for all modules several times over. Pages that are never written cost nothing. */
const CODE_BYTES = 2 ** 21;
/** About a millisecond, which outlasts the serial work between two jobs. */
export const SPINS_BEFORE_SLEEP = 200_000;

/** Int32 words in a cache line. Words that different threads write get a line each. */
const LINE = 16;
export const OPEN = 0;
/** Where the job's module starts in the board's code. */
export const MODULE = 1;
export const KERNEL = 2;
export const COUNT = 3;
export const GRAIN = 4;
export const THREADS = 5;
export const ARGUMENTS = 6;
export const HEAP_PAGES = 7;
/** The threads below this number have a core each, and so may spin while they wait. */
export const SPINNERS = 8;
const PLANES = 9;
const MODULE_END = 10;
export const ACTIVE = LINE;
export const FAILED = LINE + 1;
export const SLEEPERS = 2 * LINE;
/** Changes whenever sleepers should look for a job again. */
export const ALARM = 2 * LINE + 1;
const CURSORS = 3 * LINE;
const WORDS = CURSORS + MOST_THREADS * LINE;

export interface WorkerStart {
  memory: WebAssembly.Memory;
  buffer: SharedArrayBuffer;
  thread: number;
}

export function functionsOf({ exports }: WebAssembly.Instance): [string, WasmFunction][] {
  return Object.entries(exports).filter(
    (entry): entry is [string, WasmFunction] => typeof entry[1] === 'function',
  );
}

export class JobBoard {
  readonly words: Int32Array;
  readonly args: Float64Array;
  readonly partials: Float64Array;
  /** The binaries of the modules that jobs have used. A busy worker can receive no message. */
  private readonly code: Uint8Array;
  private readonly codeStarts = new Map<Uint8Array, number>();
  private codeEnd = 0;

  constructor(
    readonly buffer = new SharedArrayBuffer(
      4 * WORDS + 8 * (MOST_ARGUMENTS + MOST_BLOCKS) + CODE_BYTES,
    ),
  ) {
    this.code = new Uint8Array(buffer, buffer.byteLength - CODE_BYTES);
    this.words = new Int32Array(buffer, 0, WORDS);
    this.args = new Float64Array(buffer, 4 * WORDS, MOST_ARGUMENTS);
    this.partials = new Float64Array(buffer, 4 * WORDS + 8 * MOST_ARGUMENTS, MOST_BLOCKS);
  }

  /** Makes this the next job's module. */
  offer(module: Uint8Array): void {
    let start = this.codeStarts.get(module);
    if (start === undefined) {
      start = this.codeEnd;
      this.code.set(module, start);
      this.codeEnd += module.length;
      this.codeStarts.set(module, start);
    }
    this.words[MODULE] = start;
    this.words[MODULE_END] = start + module.length;
  }

  /** A copy of the open job's module. */
  binary(): Uint8Array<ArrayBuffer> {
    return this.code.slice(this.words[MODULE], this.words[MODULE_END]);
  }

  /**
   * Gives each thread a run of neighbouring blocks in each of some equal planes. Its data then stays
   * in its cache from job to job.
   */
  deal(blocks: number, threads: number, planes: number): void {
    const places = Math.ceil(blocks / planes) * planes;
    this.words[PLANES] = planes;
    for (let thread = 0; thread < threads; thread++) {
      this.words[CURSORS + thread * LINE] = Math.floor((places * thread) / threads);
      this.words[CURSORS + thread * LINE + 1] = Math.floor((places * (thread + 1)) / threads);
    }
  }

  /** Runs this thread's blocks, and then those that the others have not reached. */
  work(thread: number, kernel: WasmFunction, args: number[]): void {
    const { words, partials } = this;
    const count = words[COUNT];
    const grain = words[GRAIN];
    for (let block = claim(words, thread); block >= 0; block = claim(words, thread)) {
      partials[block] = kernel(block * grain, Math.min(count, (block + 1) * grain), ...args) ?? 0;
    }
  }
}

/** The next block for a thread, or -1 if none is left. */
function claim(words: Int32Array, thread: number): number {
  const threads = words[THREADS];
  const planes = words[PLANES];
  const blocks = Math.ceil(words[COUNT] / words[GRAIN]);
  for (let turn = 0; turn < threads; ) {
    const cursor = CURSORS + ((thread + turn) % threads) * LINE;
    const place = Atomics.add(words, cursor, 1);
    const block = (place % planes) * Math.ceil(blocks / planes) + Math.floor(place / planes);
    if (place >= words[cursor + 1]) turn++;
    else if (block < blocks) return block;
  }
  return -1;
}
