import { formatBytes, formatCount } from '../format.js';
import type { Hierarchy } from '../iterations/multigrid/hierarchy.js';
import type { Analysis } from '../solver/analysis.js';
import type { Result } from '../solver/run/result.js';
import { convergenceFigures } from './convergence.js';
import { type Markup, markup } from './markup.js';
import { facts, page, table } from './page.js';
import { spectrumSection } from './spectrum.js';
import { describe, round } from './words.js';

/** What a report shows. It has a section for each part that is given. */
export interface ReportContents {
  /** The name of the file or the problem. */
  readonly source: string;
  /** The file's comment lines. */
  readonly comments?: readonly string[];
  readonly rows?: number;
  readonly nonzeros?: number;
  readonly tolerance?: number;
  readonly hierarchy?: Hierarchy;
  readonly result?: Omit<Result, 'x'>;
  readonly analysis?: Analysis;
}

/** One self-contained HTML page, with no script. Whatever came from the input stays text. */
export function renderReport(contents: ReportContents): string {
  const { source, comments = [], hierarchy, result, analysis } = contents;
  return page(`vcycle: ${source}`, [
    summary(contents),
    result
      ? convergence(result.history, { tolerance: contents.tolerance })
      : analysis && convergence(analysis.history, analysis),
    hierarchy && levels(hierarchy),
    analysis && spectrumSection(analysis),
    comments.length > 0 && markup`<h2>Comments in the file</h2>\n<pre>${comments.join('\n')}</pre>`,
  ]);
}

function summary({ rows, nonzeros, result, analysis }: ReportContents): Markup {
  const method = (result ?? analysis)?.method;
  return facts({
    Outcome: result && outcome(result),
    Cause: result?.message,
    'Relative residual': result?.residual.toExponential(2),
    'Relative error of x': result && `about ${result.errorEstimate.toExponential(0)}, by estimate`,
    Time:
      result &&
      `${round(result.seconds.setup, 3)} s setup, ${round(result.seconds.solve, 3)} s solve`,
    Unknowns: rows && formatCount(rows),
    Nonzeros: nonzeros && formatCount(nonzeros),
    Iteration: method && describe(method.iteration),
    Accelerator: method && describe(method.accelerator),
    Precision: method?.precision,
    Threads: method?.threads,
    'Why this method': method?.reason,
    Notes: method?.notes.length
      ? method.notes.map((note) => markup`<div>${note}</div>`)
      : undefined,
  });
}

function outcome({ status, iterations }: Omit<Result, 'x'>): string {
  return `${status} after ${formatCount(iterations)} ${iterations === 1 ? 'iteration' : 'iterations'}`;
}

function convergence(...figure: Parameters<typeof convergenceFigures>): Markup {
  return markup`<h2>Convergence</h2>\n<figure class="panels">${convergenceFigures(...figure)}</figure>\n`;
}

function levels(hierarchy: Hierarchy): Markup {
  const cells = hierarchy.levels.map(({ rows, nonzeros, bytes }, depth) => [
    depth,
    formatCount(rows),
    formatCount(nonzeros),
    (nonzeros / rows || 0).toFixed(1),
    formatBytes(bytes),
  ]);
  return markup`<h2>Hierarchy</h2>
${table(['Level', 'Rows', 'Nonzeros', 'Per row', 'Memory'], cells, 'numbers')}
<p>Operator complexity ${hierarchy.operatorComplexity.toFixed(2)}, memory ${formatBytes(hierarchy.bytes)}.</p>\n`;
}
