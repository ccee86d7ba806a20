import { type Curve, drawConvergence, NAMES } from '../common/convergence.js';
import { formatCount, formatTime, redrawer, showError, showFigures } from '../common/display.js';
import { controlsOf, find } from '../common/dom.js';
import { Remote } from '../common/remote.js';
import type { Progress, WorkerTask } from './worker.js';

type Racer = Curve<'iteration' | 'time'> & { status?: string };

function fillRow(row: HTMLTableRowElement, { label, color, points, status }: Racer): void {
  const name = Object.assign(document.createElement('span'), { textContent: label });
  name.style.setProperty('--dot', color);
  const last = points.at(-1);
  const ending = status && status !== 'converged' ? ` (${status})` : '';
  const cells = last
    ? [formatCount(last.iteration), formatTime(last.time), last.residual.toExponential(1) + ending]
    : ['', '', ''];
  for (const content of [name, ...cells]) row.insertCell().append(content);
}

export function start(view: HTMLElement): void {
  const form = find(view, 'form');
  const { problem, size } = controlsOf<'problem' | 'size'>(view);
  const track = new Remote<WorkerTask>(
    () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  );
  let racers: Record<string, Racer> = {};

  const redraw = redrawer(view, () => {
    const curves = Object.values(racers);
    drawConvergence(find(view, '.by-iteration'), curves, {
      x: 'iteration',
      xLabel: 'iteration',
    });
    drawConvergence(find(view, '.by-time'), curves, { x: 'time', xLabel: 'milliseconds' });
    const body = find<HTMLTableSectionElement>(view, 'tbody');
    body.replaceChildren();
    for (const curve of curves) fillRow(body.insertRow(), curve);
  });

  function onProgress({ name, points, status }: Progress) {
    racers[name].points.push(...points);
    racers[name].status = status;
    redraw();
  }

  async function race() {
    racers = Object.fromEntries(
      Object.entries(NAMES).map(([name, label]) => [
        name,
        { label, color: `var(--${name})`, points: [] },
      ]),
    );
    redraw();
    showError(view, '');
    showFigures(view, { status: 'Racing…' });
    try {
      const result = await track.call(
        { problem: problem.value, size: Number(size.value) },
        onProgress,
      );
      if (!result) return;
      showFigures(view, { status: `Finished. ${result}` });
    } catch (error) {
      showFigures(view, { status: '' });
      showError(view, error);
    }
  }

  form.onsubmit = (event) => {
    event.preventDefault();
    race();
  };
  function raceNewProblem() {
    // Without multigrid, the larger grids would all run out of time.
    if (problem.value === 'gaussSeidel') size.value = '127';
    race();
  }
  problem.onchange = raceNewProblem;
  size.onchange = race;
  raceNewProblem();
}
