// How messages name methods, options and rows. They are written in these terms, so that the command
// line can have them say flags and count from 1, with no text to be matched afterwards.

/** Settings as a message should spell them. */
type Spelt = Readonly<Record<string, string>>;

export interface Terms {
  /** A method as the subject of a message, given its function's name. */
  method(name: string): string;
  /** What to write to choose an iteration, or an accelerator. */
  iteration(name: string, settings?: Spelt): string;
  accelerator(name: string): string;
  option(key: string, value?: string): string;
  /** One item of an option that is a list. */
  item(key: string, index: number): string;
  /** A row of a matrix, or an entry, given from 0. */
  row(row: number, column?: number): string;
  /** A sentence about the x of a failed solve, with a space before it. */
  aboutResult(sentence: string): string;
  readonly nameNoIteration: string;
  readonly nameTolerance: string;
  readonly iterationLimit: string;
  readonly gridSmoothers: string;
  readonly symmetricSweeps: string;
  /** The first thing to try when memory runs out, up to the second. */
  readonly freeMemoryOr: string;
  readonly mpi: string;
  readonly forComplexFile: string;
  readonly forSupports: string;
}

export let terms: Terms = {
  method: (name) => name,
  iteration(name, settings) {
    const pairs = Object.entries(settings ?? {}).map(([key, value]) => `${key}: ${value}`);
    return `${name}(${settings ? `{ ${pairs.join(', ')} }` : ''})`;
  },
  accelerator: (name) => name,
  option: (key, value) => (value === undefined ? key : `${key}: ${value}`),
  item: (key, index) => `${key}[${index}]`,
  row: (row, column) =>
    `row ${row}${column === undefined ? '' : `, column ${column}`} (counting from 0)`,
  aboutResult: (sentence) => ` ${sentence}`,
  nameNoIteration: 'name no iteration',
  nameTolerance: 'ask for a tolerance of',
  iterationLimit: 'the limit',
  gridSmoothers: 'jacobi() or gaussSeidel()',
  symmetricSweeps: "gaussSeidel({ order: 'symmetric' })",
  freeMemoryOr: 'dispose of other solvers, or ',
  mpi: 'vcycle/mpi',
  forComplexFile: 'read it with readComplexMatrix or readComplexVectors',
  forSupports: 'name supports in fixed rather than replacing their rows',
};

/** Only for a program that owns the process, before it does anything else. */
export function speakIn(others: Terms): void {
  terms = others;
}

/** A method's option, as the subject of a message. */
export function setting(method: string, key: string): string {
  return `${terms.method(method)}: ${terms.option(key)}`;
}
