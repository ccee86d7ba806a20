// What a suite of the benchmark is.

export interface Target {
  name: string;
  measured: number;
  goal: string;
  met: boolean;
}

export type Row = (string | number | undefined)[];

/** What one case measured. It is saved as JSON. */
export interface Outcome<Data = unknown> {
  rows?: Row[];
  targets?: Target[];
  /** Paragraphs below the table. Those that repeat are printed once. */
  notes?: string[];
  /** The figures behind the rows. */
  data?: Data;
  failed?: boolean;
}

export type Case<Data = unknown> = () => Outcome<Data> | Promise<Outcome<Data>>;

/** Chooses between the full size and that of `--quick`. */
export type BySize = <T>(full: T, quick: T) => T;

export interface Suite<Data = unknown> {
  name: string;
  title: string;
  columns?: string[];
  /** It takes too long or too much memory to run with the rest. */
  onlyByName?: boolean;
  /** `scale` is the value of `--scale`. */
  cases(pick: BySize, scale?: number): Record<string, Case<Data>>;
  /** Rows, notes and targets that follow from all cases together. */
  summarise?(data: Data[]): Outcome;
  /** A short form, for the README. */
  digest?(data: Data[]): string;
}

export interface NamedCase {
  suite: Suite;
  /** `suite/case`. */
  name: string;
  run: Case;
}

export interface Results {
  machine: string;
  cases: Record<string, Outcome>;
}

export function dataOf(outcomes: Outcome[]): unknown[] {
  return outcomes.flatMap((outcome) => outcome.data ?? []);
}

/** The outcomes of a suite's cases, followed by its summary of them. */
export function withSummary(suite: Suite, outcomes: Outcome[]): Outcome[] {
  const data = dataOf(outcomes);
  return suite.summarise && data.length > 0 ? [...outcomes, suite.summarise(data)] : outcomes;
}
