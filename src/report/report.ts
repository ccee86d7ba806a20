import { formatBytes, formatCount } from '../format.js';
import type { Hierarchy } from '../iterations/multigrid/hierarchy.js';
import type { Analysis } from '../solver/analysis.js';
import type { Method, Result } from '../solver/run/result.js';
import { momentumFactor } from '../theory/momentum.js';
import {
  diskLayer,
  extremesLayer,
  harmlessLayer,
  type Layer,
  planePanel,
} from './complex-plane.js';
import { convergenceFigure } from './convergence.js';
import { COLOURS, drawFigure } from './figure.js';
import { type Markup, markup } from './markup.js';
import { captioned, facts, page, table } from './page.js';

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

/** Eigenvalues this small are the rounding of a factorisation, and have no shape worth drawing. */
const NEGLIGIBLE = 1e-6;
const PLANE = [720, 440] as const;

/** One self-contained HTML page, with no script. Whatever came from the input stays text. */
export function renderReport(contents: ReportContents): string {
  const { source, comments = [], hierarchy, result, analysis } = contents;
  return page(`vcycle: ${source}`, [
    summary(contents),
    result
      ? convergence(result.history, { tolerance: contents.tolerance })
      : analysis && convergence(analysis.history, analysis),
    hierarchy && levels(hierarchy),
    analysis && spectrum(analysis),
    comments.length > 0 && markup`<h2>Comments in the file</h2>\n<pre>${comments.join('\n')}</pre>`,
  ]);
}

function summary({ rows, nonzeros, result, analysis }: ReportContents): Markup {
  const method = (result ?? analysis)?.method;
  return facts({
    Outcome: result && outcome(result),
    Cause: result?.message,
    'Relative residual': result?.residual.toExponential(2),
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

function convergence(...figure: Parameters<typeof convergenceFigure>): Markup {
  return markup`<h2>Convergence</h2>\n<figure>${convergenceFigure(...figure)}</figure>\n`;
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

function spectrum(analysis: Analysis): Markup {
  const { b1, bN, regime, c, complexRadius, insideDisk, method } = analysis;
  if (analysis.eigenvalues.every(({ re, im }) => Math.hypot(re, im) < NEGLIGIBLE)) {
    return markup`<h2>Spectrum</h2>
<p>Every estimated eigenvalue is below ${NEGLIGIBLE.toExponential()}: the iteration is all but exact, and leaves nothing to accelerate.</p>\n`;
  }
  const verdict = analysis.eigenvalues.some(({ im }) => im !== 0)
    ? `${insideDisk ? 'which holds' : 'too small for'} the complex eigenvalues`
    : 'and no complex eigenvalue was found';
  return markup`<h2>Spectrum</h2>
${facts({
  'b1, bN': `${round(b1)}, ${round(bN)}`,
  Regime: regime ?? 'none: Theorem 1 needs -3 < b1 and bN < 1',
  'Best momentum': round(c),
  'Disk of Theorem 2': regime ? `radius ${round(complexRadius)}, ${verdict}` : undefined,
  [`Factor with ${method.accelerator.name}`]: `${round(analysis.predictedFactor)} predicted, ${round(analysis.measuredFactor)} measured on A x = 0`,
})}${spectrumFigure(analysis)}`;
}

function spectrumFigure({
  b1,
  bN,
  regime,
  c,
  complexRadius,
  eigenvalues,
  method,
}: Analysis): Markup {
  const points = eigenvalues.filter(({ re, im }) => Number.isFinite(re + im));
  const layers: Layer[] = [
    { label: 'estimated eigenvalues', colour: COLOURS.black, shape: 'dot', points },
  ];
  let caption = 'Ritz values of the iteration matrix, which estimate its outermost eigenvalues.';
  if (regime) {
    layers.unshift(diskLayer(complexRadius), extremesLayer(b1, bN));
    // With two applications c acts on the squares of the eigenvalues, so its region does not apply.
    const factor = Math.max(momentumFactor(c, b1), momentumFactor(c, bN));
    if (factor > 0 && !method.accelerator.applications) {
      layers.unshift(harmlessLayer(c, factor));
      caption += ` With the momentum ${round(c)}, one in the shaded region decays no slower than b1 and bN allow: by ${round(factor)} per step.`;
    }
  }
  const panels = [planePanel('', layers, PLANE)];
  return captioned(
    drawFigure({ description: caption, panels, keys: layers, size: PLANE }),
    caption,
  );
}

function describe({ name, ...parameters }: Method['iteration' | 'accelerator']): string {
  const text = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(text).join(', ')}]`;
    return typeof value === 'number' ? round(value) : String(value);
  };
  const listed = Object.entries(parameters)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([key, value]) => {
      const words = key.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
      return value === true ? words : `${words} ${text(value)}`;
    });
  return listed.length > 0 ? `${name} (${listed.join(', ')})` : name;
}

/** Rounds to a few digits, but keeps the distance from 1, which is what sets the speed. */
function round(value: number, digits = 4): string {
  const nines = Math.floor(-Math.log10(Math.abs(1 - Math.abs(value))));
  return String(Number(value.toPrecision(Math.min(17, Math.max(digits, nines + 2 || 0)))));
}
