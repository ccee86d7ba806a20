import type { Method } from 'vcycle';
import { find } from './dom.js';

/** Writes each value, as text, into the element with that `data-figure`. */
export function showFigures(view: HTMLElement, figures: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(figures)) {
    find(view, `[data-figure="${name}"]`).textContent = String(value);
  }
}

export function showError(view: HTMLElement, problem: unknown): void {
  find(view, '.error').textContent = problem instanceof Error ? problem.message : String(problem);
}

export function formatTime(milliseconds: number): string {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function formatMethod({ iteration, accelerator, precision, threads }: Method): string {
  const team = threads === 1 ? 'one thread' : `${threads} threads`;
  return `Iteration: ${iteration.name}. Accelerator: ${accelerator.name}. In ${precision} precision, on ${team}.`;
}

/** Returns a function that asks for `draw` at the next frame. A new width asks for it too. */
export function redrawer(view: HTMLElement, draw: () => void): () => void {
  let waiting = false;
  let width = 0;
  const redraw = () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      if (!view.hidden) draw();
    });
  };
  new ResizeObserver(() => {
    if (view.clientWidth !== width) redraw();
    width = view.clientWidth;
  }).observe(view);
  return redraw;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The direction of each arrow key, with y pointing down. */
export const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
