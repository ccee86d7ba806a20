// Files that hold several things: archives, and the workspaces of MATLAB, Octave and PETSc.
import { InputError } from '../errors.js';
import { StreamError } from './bytes.js';
import { Entries, MismatchError } from './entries.js';
import { quote } from './origin.js';

/** How well a member suits the caller. A tie at the top is refused as ambiguous. */
const UNSUITABLE = 0;
const POSSIBLE = 1;
const RIGHT_SHAPE = 2;
const RIGHT_NAME = 3;

const MOST_MEMBERS = 10_000;
const MOST_SHOWN = 8;
/** What travels with data and is none: notes, pictures, and the side files of macOS and PETSc. */
const SIDE_FILE =
  /(^|\/)(__MACOSX\/|\.[^./]|(readme|licen[cs]e|copying)[^/]*$)|\.(md|pdf|png|jpg|svg|html|info)$/i;
/** SuiteSparse's NAME/NAME.mtx and Problem.A, and the usual letter. */
const MATRIX_NAME = /(^|\/)([^/]+)\/\2\.[\w.]+$|(^|[/.])A(\.[a-z.]+)?$/;
const RIGHT_HAND_SIDE_NAME = /(^|[/._])(b|rhs|RHS|rhs1)(\.[a-z.]+)?$/;

export function isSideFile(name: string): boolean {
  return SIDE_FILE.test(name);
}

interface ArchiveChoice {
  readonly name: string;
  readonly result: Entries | InputError;
  readonly warnings: readonly string[];
}

/**
 * Chooses the member that the caller wants, in one pass. It keeps only the best so far, and a
 * member's errors and warnings count only if it is chosen.
 */
export class MemberChoice {
  private readonly names: string[] = [];
  private best?: ArchiveChoice;
  private fit = -1;
  private tied: string[] = [];

  constructor(private readonly request: Entries) {}

  /** Calls `read` to fill in the member's entries, unless its name already rules it out. */
  async offer(name: string, read: (entries: Entries) => Promise<Entries | void>): Promise<void> {
    const { origin, wanted } = this.request;
    if (this.names.push(name) > MOST_MEMBERS) throw origin.error('the file holds too many members');
    const usualName = wanted.kind === 'matrix' ? MATRIX_NAME : RIGHT_HAND_SIDE_NAME;
    const isNamed =
      wanted.member === undefined ? usualName.test(name) : isCalled(name, wanted.member);
    if (!isNamed && (wanted.member !== undefined || this.fit === RIGHT_NAME)) return;

    const warnings: string[] = [];
    const inner = origin.member(name, (message) => warnings.push(message));
    const entries = new Entries(inner, { ...wanted, member: undefined });
    const result = await read(entries).then(
      (chosen) => chosen ?? entries,
      (error) => {
        if (error instanceof InputError && !(error instanceof StreamError)) return error;
        throw error;
      },
    );
    const byShape = fitOf(result instanceof InputError ? entries : result, result);
    const fit = isNamed && byShape === RIGHT_SHAPE ? RIGHT_NAME : byShape;
    if (fit === this.fit) this.tied.push(name);
    if (fit <= this.fit) return;
    this.best = { name, result, warnings };
    this.fit = fit;
    this.tied = [name];
  }

  finish(): Entries {
    const { best, names, tied } = this;
    const { origin, wanted } = this.request;
    if (names.length === 0) throw origin.error('the file holds no matrix or vector');
    if (!best) {
      throw origin.error(`the file has no ${quote(wanted.member ?? '')}; it holds ${list(names)}`);
    }
    if (tied.length > 1 && this.fit > UNSUITABLE) {
      throw origin.error(
        `the file holds ${list(tied)}; say which to read with the option member ` +
          `(on the command line, ${origin.name}:${best.name.slice(0, 80)})`,
      );
    }
    if (best.result instanceof InputError) throw best.result;
    for (const warning of best.warnings) origin.report(warning);
    best.result.rightHandSide ??= names.find((name) => RIGHT_HAND_SIDE_NAME.test(name));
    return best.result;
  }
}

/** A member answers to its whole name, and to that without its folder, struct or extension. */
function isCalled(name: string, wanted: string): boolean {
  const file = name.slice(name.lastIndexOf('/') + 1);
  return (
    [name, file, file.replace(/\.[a-z.]+$/, '')].includes(wanted) || name.endsWith(`.${wanted}`)
  );
}

/** A damaged member may be the one that was meant, so it must not lose to a sound one. */
function fitOf({ shape, wanted }: Entries, result: Entries | InputError): number {
  const [rows, columns] = shape;
  if (result instanceof MismatchError) return UNSUITABLE;
  if (rows === 0) return RIGHT_SHAPE;
  if (wanted.kind === 'matrix') return Math.min(rows, columns) > 1 ? RIGHT_SHAPE : POSSIBLE;
  return rows > columns ? RIGHT_SHAPE : POSSIBLE;
}

function list(names: readonly string[]): string {
  const more = names.length > MOST_SHOWN ? ` and ${names.length - MOST_SHOWN} more` : '';
  return names.slice(0, MOST_SHOWN).map(quote).join(', ') + more;
}
