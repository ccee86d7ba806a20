// A matrix's values as they were at one moment. The caller may write to `data` at any time, so a
// solver copies them to the heap at once, surveys them once, and notices when they have changed.
import { InputError } from '../../errors.js';
import { Arena, type HeapArray } from '../../runtime/arena.js';
import type { Context } from '../../runtime/context.js';
import { heap } from '../../runtime/heap.js';
import { kernels } from '../../runtime/kernels.js';
import { oneThread, type Team } from '../../runtime/team.js';
import { BLOCK_ENTRIES, type CsrArrays, type HeapCsr, uploadCsr } from '../../sparse/csr.js';
import { type Survey, surveyMatrix } from './survey.js';

/** A matrix in the heap, and the arena that holds nothing else. */
export interface HeapCopy {
  readonly csr: HeapCsr;
  readonly arena: Arena;
}

/** The values that are checked at a time, which stay in the cache. */
const CHUNK = 4096;

const snapshots = /* @__PURE__ */ new WeakMap<CsrArrays, Snapshot>();

function hash(values: HeapArray<'f64'>, count: number, offset: number): number {
  return oneThread.run(kernels('survey').fingerprint, count, BLOCK_ENTRIES, { values, offset }) | 0;
}

/** A hash of values outside the heap. */
export function fingerprintOf(data: Float64Array): number {
  return new Arena().scoped((scratch) => {
    const chunk = scratch.uninitialized('f64', Math.min(CHUNK, data.length));
    const view = chunk.view();
    let sum = 0;
    for (let offset = 0; offset < data.length; offset += CHUNK) {
      const values = data.subarray(offset, offset + CHUNK);
      view.set(values);
      sum = (sum + hash(chunk, values.length, offset)) | 0;
    }
    return sum;
  });
}

export class Snapshot {
  private spare: HeapCopy | undefined;
  private known: Survey | undefined;
  private readonly fingerprint: number;

  /** Loads of `matrix`, this very object, will use the snapshot. */
  constructor(
    private readonly matrix: CsrArrays,
    private readonly arena: Arena,
  ) {
    this.spare = this.upload();
    this.fingerprint = hash(this.spare.csr.data, matrix.data.length, 0);
    snapshots.set(matrix, this);
  }

  static of(matrix: CsrArrays): Snapshot | undefined {
    return snapshots.get(matrix);
  }

  /** The copy in the heap, for a reader that neither changes nor keeps it. */
  get csr(): HeapCsr {
    if (!this.spare && !this.isCurrent()) {
      throw new InputError(
        'A.data was written to during the solve; await it first, or pass a copy of A',
      );
    }
    this.spare ??= this.upload();
    return this.spare.csr;
  }

  /** Runs `use`, and then frees a copy that was made only for it. */
  lend<Value>(use: (snapshot: this) => Value): Value {
    const wasKept = this.spare !== undefined;
    try {
      return use(this);
    } finally {
      if (!wasKept) this.release();
    }
  }

  /** For a reader of the pattern alone, which is a third of a copy, if the last one has been taken. */
  withPattern<Value>(use: (pattern: HeapCsr) => Value): Value {
    if (this.spare) return use(this.spare.csr);
    const { shape, indptr, indices } = this.matrix;
    return this.arena.scoped((scratch) => {
      const pattern = uploadCsr(scratch, { shape, indptr, indices, data: new Float64Array(0) });
      return use({ ...pattern, nonzeros: indices.length });
    });
  }

  survey(team: Team): Survey {
    if (this.known) return this.known;
    const { csr } = this;
    this.known = this.arena.scoped((arena) => surveyMatrix(csr, { arena, team }));
    return this.known;
  }

  /** A copy that the caller may change, and must give to another arena. */
  take(): HeapCopy {
    const { csr } = this;
    const { arena } = this.spare as HeapCopy;
    this.spare = undefined;
    return { csr, arena };
  }

  /** Frees the copy, if nothing has taken it. */
  release(): void {
    this.spare?.arena.dispose();
    this.spare = undefined;
  }

  /** Whether the caller's array still holds these values. */
  isCurrent(): boolean {
    return fingerprintOf(this.matrix.data) === this.fingerprint;
  }

  private upload(): HeapCopy {
    const { data, shape } = this.matrix;
    // The rows, and then their sliced form beside them.
    heap().require(20 * data.length + 24 * shape[0], 'loading this matrix');
    const arena = this.arena.child();
    return { csr: uploadCsr(arena, this.matrix), arena };
  }
}

/** Runs `use` with the matrix's snapshot, or with one that lasts only as long. */
export function withSnapshot<Value>(
  matrix: CsrArrays,
  { arena }: Context,
  use: (snapshot: Snapshot) => Value,
): Value {
  const lasting = snapshots.get(matrix);
  if (lasting) return lasting.lend(use);
  const snapshot = new Snapshot(matrix, arena);
  try {
    return use(snapshot);
  } finally {
    snapshot.release();
    snapshots.delete(matrix);
  }
}

export function withSurvey<Value>(
  matrix: CsrArrays,
  context: Context,
  use: (survey: Survey) => Value,
): Value {
  return withSnapshot(matrix, context, (snapshot) => use(snapshot.survey(context.team)));
}
