// What `solve` and `analyze` print for people.
import type { AcceleratorReport } from '../accelerators/accelerator.js';
import { formatCount } from '../format.js';
import type { Analysis } from '../solver/analysis.js';
import type { IterationReport, Method, Result } from '../solver/run/result.js';

/** A result without its solution. */
export type Summarised = Omit<Result, 'x'>;

type Row = readonly [label: string, text: string | undefined];

const SOURCES = { given: 'as given', fourier: 'by Fourier analysis', estimated: 'estimated' };

export function table(rows: readonly Row[]): string {
  const shown = rows.filter(([, text]) => text);
  const width = Math.max(...shown.map(([label]) => label.length)) + 2;
  return shown.map(([label, text]) => label.padEnd(width) + text).join('\n');
}

/** Four digits, counted from 1 for a number just below it, where all that matters is the gap. */
function round(value: number): string {
  const nines = value > 0.9 && value < 1 ? Math.floor(-Math.log10(1 - value)) : 0;
  return String(Number(value.toPrecision(Math.min(17, 4 + nines))));
}

export function duration(seconds: number): string {
  return seconds < 0.9995 ? `${(1000 * seconds).toPrecision(3)} ms` : `${seconds.toFixed(2)} s`;
}

function withSettings(name: string, settings: Record<string, unknown>): string {
  const spell = (value: unknown) =>
    typeof value === 'number' && !Number.isInteger(value) ? round(value) : value;
  const list = Object.entries(settings)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key} ${[value].flat().map(spell).join(',')}`);
  return list.length > 0 ? `${name} (${list.join(', ')})` : name;
}

function describeIteration({ name, ...settings }: IterationReport): string {
  return withSettings(name, settings);
}

function describeMomentum(report: AcceleratorReport): string | undefined {
  const { c, regime } = report;
  return c === undefined ? undefined : `c = ${round(c)}${regime ? `, regime ${regime}` : ''}`;
}

function describeSpectrum({ spectrum, spectrumSource }: AcceleratorReport): string | undefined {
  const source = spectrumSource ? `, ${SOURCES[spectrumSource]}` : '';
  return spectrum && `b1 = ${round(spectrum[0])}, bN = ${round(spectrum[1])}${source}`;
}

function methodRows({ iteration, accelerator, precision, threads, reason }: Method): Row[] {
  const { name, restart, depth, applications } = accelerator;
  const cores = threads === 1 ? '1 thread' : `${threads} threads`;
  return [
    ['method', describeIteration(iteration)],
    [
      '',
      `with ${withSettings(name, { restart, depth, applications })}, ${precision} precision, ${cores}`,
    ],
    ['reason', reason === 'as asked' ? undefined : reason],
  ];
}

function noteRows(methods: readonly Method[]): Row[] {
  return [...new Set(methods.flatMap(({ notes }) => notes))].map((note) => ['note', note]);
}

/** The column that a reader must hear of first: a failed one, else that of the largest residual. */
export function worstOf<One extends Pick<Summarised, 'converged' | 'residual'>>(
  outcomes: readonly One[],
): One {
  const failed = outcomes.filter(({ converged }) => !converged);
  return (failed.length > 0 ? failed : outcomes).reduce((worst, outcome) =>
    outcome.residual > worst.residual ? outcome : worst,
  );
}

export function solveSummary(problem: string, outcomes: readonly Summarised[]): string {
  const worst = worstOf(outcomes);
  const { method } = outcomes[outcomes.length - 1];
  const many = outcomes.length > 1;
  const counts = outcomes.map(({ iterations }) => iterations).sort((a, b) => a - b);
  const range = [...new Set([counts[0], counts[counts.length - 1]])].map(formatCount).join(' to ');
  const converged = outcomes.filter((outcome) => outcome.converged).length;
  const setup = outcomes.reduce((most, { seconds }) => Math.max(most, seconds.setup), 0);
  const solve = outcomes.reduce((sum, { seconds }) => sum + seconds.solve, 0);
  const rows: Row[] = [
    ['problem', problem],
    ...methodRows(method),
    ['spectrum', describeSpectrum(method.accelerator)],
    ['momentum', describeMomentum(method.accelerator)],
    ...noteRows(outcomes.map((outcome) => outcome.method)),
    ['status', many ? `${converged} of ${outcomes.length} columns converged` : worst.status],
    ['iterations', many ? `${range} per column` : range],
    ['residual', `${worst.residual.toExponential(2)}${many ? ' at worst' : ''}`],
    [
      'error',
      `about ${Math.max(...outcomes.map(({ errorEstimate }) => errorEstimate)).toExponential(0)} of x${many ? ' at worst' : ''}`,
    ],
    ['time', `${duration(setup + solve)} (setup ${duration(setup)}, solve ${duration(solve)})`],
  ];
  return table(rows);
}

function describeDisk({ eigenvalues, complexRadius, insideDisk, regime }: Analysis): string {
  const moduli = eigenvalues.filter(({ im }) => im !== 0).map(({ re, im }) => Math.hypot(re, im));
  if (regime === null) return 'does not apply';
  const disk = `the disk of radius ${round(complexRadius)}`;
  if (moduli.length === 0)
    return `holds: the eigenvalues are real; complex ones are harmless in ${disk}`;
  const largest = `the complex eigenvalues reach modulus ${round(Math.max(...moduli))}`;
  return insideDisk
    ? `holds: ${largest}, inside ${disk}`
    : `does not hold: ${largest}, outside ${disk}`;
}

export function analysisSummary(problem: string, analysis: Analysis): string {
  const { method, history } = analysis;
  const rows: Row[] = [
    ['problem', problem],
    ...methodRows(method),
    ...noteRows([method]),
    ['b1', round(analysis.b1)],
    ['bN', round(analysis.bN)],
    ['regime', analysis.regime ?? 'none: momentum needs -3 < b1 ≤ bN < 1'],
    ['c', round(analysis.c)],
    ['predictedFactor', round(analysis.predictedFactor)],
    [
      'measuredFactor',
      `${round(analysis.measuredFactor)}, late in ${formatCount(history.length - 1)} steps`,
    ],
    ['Theorem 2', describeDisk(analysis)],
  ];
  return table(rows);
}
