// Targets, and tables that read well both in a terminal and as Markdown.
import type { Outcome, Row, Suite, Target } from './suite.js';

export function atLeast(name: string, measured: number, goal: number): Target {
  return { name, measured, goal: `≥ ${goal}`, met: measured >= goal };
}

export function atMost(name: string, measured: number, goal: number): Target {
  return { name, measured, goal: `≤ ${goal}`, met: measured <= goal };
}

export function count(value: number): string {
  return value.toLocaleString('en-US');
}

export function digits(value: number, significant = 3): string {
  return Number(value.toPrecision(significant)).toLocaleString('en-US', {
    maximumFractionDigits: 6,
  });
}

/** Times and their ratios get two digits, since the third does not repeat from run to run. */
export function time(seconds: number): string {
  return seconds < 0.995 ? `${digits(1000 * seconds, 2)} ms` : `${digits(seconds, 2)} s`;
}

export function memory(bytes: number): string {
  return `${digits(bytes / 1e6)} MB`;
}

export function times(ratio: number): string {
  return `${digits(ratio, 2)}×`;
}

export function onCores(cores: number): string {
  return cores === 1 ? '1 core' : `${cores} cores`;
}

export function formatTable(columns: string[], rows: Row[]): string {
  const cells = [columns, ...rows].map((row) => columns.map((_, at) => String(row[at] ?? '')));
  const widths = columns.map((_, at) => Math.max(3, ...cells.map((row) => row[at].length)));
  const numeric = columns.map(
    (_, at) => at > 0 && cells.slice(1).every((row) => /^([\d≤≥]|$)/.test(row[at])),
  );
  const line = (row: string[]) => `| ${row.join(' | ')} |`;
  const [head, ...body] = cells.map((row) =>
    line(
      row.map((cell, at) => (numeric[at] ? cell.padStart(widths[at]) : cell.padEnd(widths[at]))),
    ),
  );
  const rule = line(widths.map((width, at) => (numeric[at] ? ':' : '').padStart(width, '-')));
  return [head, rule, ...body].join('\n');
}

export function formatSuite({ columns = [] }: Suite, outcomes: Outcome[]): string {
  const rows = outcomes.flatMap((outcome) => outcome.rows ?? []);
  const notes = new Set(outcomes.flatMap((outcome) => outcome.notes ?? []));
  return [...(rows.length > 0 ? [formatTable(columns, rows)] : []), ...notes].join('\n\n');
}

export function formatTargets(outcomes: Outcome[]): string {
  const targets = outcomes.flatMap((outcome) => outcome.targets ?? []);
  const rows = targets.map(({ name, measured, goal, met }) => [
    name,
    digits(measured),
    goal,
    met ? 'met' : 'MISSED',
  ]);
  const failures = outcomes.filter((outcome) => outcome.failed).length;
  const tally = `${targets.filter((target) => target.met).length} of ${targets.length} met.`;
  const table = formatTable(['Target', 'Measured', 'Goal', 'Result'], rows);
  return `${table}\n\n${tally}${failures > 0 ? ` Cases that failed to run: ${failures}.` : ''}`;
}
