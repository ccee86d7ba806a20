// What an experiment takes and returns.
import type { Markup } from '../../src/report/markup.js';

/** Sizes are unknowns along each axis. */
export interface Settings {
  size: number;
  dampingSize: number;
  relaxationSize: number;
  repeats: number;
}

export type Row = Record<string, string | number | undefined>;

/** A table, or the data of a figure. */
export interface Exhibit {
  name: string;
  caption: string;
  rows: readonly object[];
}

export interface Illustration extends Exhibit {
  picture: Markup;
}

export interface Claim {
  statement: string;
  measurement: string;
  verdict: 'holds' | 'fails' | 'depends' | 'tie' | 'not run';
  timed?: boolean;
}

export interface Section {
  title: string;
  figures?: Illustration[];
  tables?: Exhibit[];
  claims?: Claim[];
}
