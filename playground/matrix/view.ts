import { drawConvergence, type Sample } from '../common/convergence.js';
import {
  formatCount,
  formatMethod,
  formatTime,
  redrawer,
  showError,
  showFigures,
} from '../common/display.js';
import { controlsOf, find, putImage } from '../common/dom.js';
import { Remote } from '../common/remote.js';
import type { Progress, WorkerTask } from './worker.js';

type Answer = Awaited<ReturnType<WorkerTask>>;

function describe({
  name,
  converged,
  seconds,
  rows,
  nonzeros,
  iterations,
  residual,
  errorEstimate,
  method,
  warnings,
}: Answer) {
  return {
    status: [`${name} ${converged ? 'is solved' : 'did not converge'}.`, ...warnings].join(' '),
    time: formatTime(1000 * (seconds.setup + seconds.solve)),
    unknowns: formatCount(rows),
    nonzeros: formatCount(nonzeros),
    iterations: formatCount(iterations),
    residual: residual.toExponential(1),
    error: errorEstimate.toExponential(0),
    method: `${formatMethod(method)} Why: ${[method.reason, ...method.notes].join('; ')}.`,
  };
}

/** A file dropped anywhere on the page counts. */
function listenForDrops(view: HTMLElement, onFile: (file: File) => void): void {
  addEventListener('dragover', () => view.classList.add('dragging'));
  addEventListener('dragleave', () => view.classList.remove('dragging'));
  addEventListener('drop', (event) => {
    view.classList.remove('dragging');
    const file = event.dataTransfer?.files[0];
    if (file) onFile(file);
  });
}

export function start(view: HTMLElement): void {
  const { rhs, sample, stop } = controlsOf<'rhs' | 'sample' | 'stop'>(view);
  const picker = find<HTMLInputElement>(view, '[name="matrix"]');
  const download = find<HTMLAnchorElement>(view, '[download]');
  const [pictures, figures] = ['.pair', '.figures'].map((selector) => find(view, selector));
  const solver = new Remote<WorkerTask>(
    () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  );
  let last: { matrix?: File } | undefined;
  let points: Sample<'iteration'>[] = [];

  const redraw = redrawer(view, () => {
    const holder = find(view, '.convergence');
    const axes = { x: 'iteration', xLabel: 'iteration', height: holder.clientWidth } as const;
    if (!pictures.hidden) drawConvergence(holder, [{ points, color: 'var(--hot)' }], axes);
  });

  function onProgress({ pattern, points: more = [] }: Progress) {
    if (pattern) {
      putImage(find(view, '.pattern'), pattern);
      pictures.hidden = false;
      showFigures(view, { status: 'Solving…' });
    }
    points = points.concat(more);
    redraw();
  }

  function showResult(result: Answer) {
    points = result.history.map((residual, iteration) => ({ iteration, residual }));
    redraw();
    showFigures(view, describe(result));
    showError(view, result.message ?? '');
    figures.hidden = false;
    download.hidden = !result.solution;
    URL.revokeObjectURL(download.href);
    if (result.solution) download.href = URL.createObjectURL(result.solution);
  }

  /** With no `matrix`, the worker makes a sample. */
  async function solve(matrix?: File) {
    last = { matrix };
    points = [{ iteration: 0, residual: 1 }];
    pictures.hidden = figures.hidden = download.hidden = true;
    stop.hidden = false;
    showError(view, '');
    showFigures(view, { status: 'Reading…', method: '' });
    try {
      const result = await solver.call({ matrix, rhs: rhs.files?.[0] }, onProgress);
      if (!result) return;
      showResult(result);
    } catch (error) {
      showFigures(view, { status: '' });
      showError(view, error);
    }
    stop.hidden = true;
  }

  /** A right-hand side belongs to the matrix that it was used with. */
  function open(matrix?: File) {
    if (last) rhs.value = '';
    solve(matrix);
  }

  listenForDrops(view, open);
  picker.onchange = () => {
    if (picker.files?.[0]) open(picker.files[0]);
    // So that the same file, once mended, can be chosen again.
    picker.value = '';
  };
  rhs.onchange = () => last && solve(last.matrix);
  sample.onclick = () => open();
  stop.onclick = () => {
    solver.stop();
    stop.hidden = true;
    showFigures(view, { status: 'Stopped.' });
  };
}
