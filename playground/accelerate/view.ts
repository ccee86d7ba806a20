// A plain loop and `createAcceleration` get the same calls of the same step, frame by frame.
import { createAcceleration } from 'vcycle';
import { type Curve, drawConvergence } from '../common/convergence.js';
import { formatCount, redrawer, showFigures } from '../common/display.js';
import { contextOf, controlsOf, find } from '../common/dom.js';
import { COLUMNS, flatNet, pinnedKnots, relax, THREADS } from './net.js';

const TOLERANCE = 1e-8;
const CALLS_PER_SECOND = 100;
/** Once the accelerated run is done, the plain loop gets this many times as many. */
const FAST_FORWARD = 50;
/** A longer gap between frames is a pause, and not a slow device. */
const LONGEST_FRAME_SECONDS = 0.25;

interface Runner extends Curve<'call'> {
  x: Float64Array;
  /** Takes the step from `x`, and moves `x` on. */
  advance(next: Float64Array): void;
  first?: number;
}

function createRunners(): Record<'plain' | 'accelerated', Runner> {
  const x = flatNet();
  const run = createAcceleration(x, { tolerance: TOLERANCE, onFailure: 'return' });
  return {
    plain: {
      label: 'Plain loop',
      color: 'var(--plain)',
      points: [],
      x,
      advance: (next) => x.set(next),
    },
    accelerated: {
      label: 'Accelerated',
      color: 'var(--nesterov)',
      points: [],
      x: run.x,
      advance: run.advance,
    },
  };
}

function isDone({ points }: Runner): boolean {
  return (points.at(-1)?.residual ?? 1) <= TOLERANCE;
}

function call(runner: Runner, pins: number[]): void {
  const { x, points } = runner;
  const next = relax(x, pins);
  const change = Math.sqrt(next.reduce((sum, value, k) => sum + (value - x[k]) ** 2, 0));
  runner.first ??= change;
  points.push({ call: points.length + 1, residual: change / runner.first });
  runner.advance(next);
}

function drawNet(canvas: HTMLCanvasElement, x: Float64Array, pins: number[]): void {
  const side = Math.round(canvas.clientWidth * devicePixelRatio);
  Object.assign(canvas, { width: side, height: Math.round(0.8 * side) });
  const context = contextOf(canvas);
  const scale = side / (COLUMNS + 1);
  context.setTransform(scale, 0, 0, scale, scale, scale);
  context.strokeStyle = context.fillStyle = getComputedStyle(canvas).color;
  context.lineWidth = 0.08;
  context.beginPath();
  for (const [a, b] of THREADS) {
    context.moveTo(x[2 * a], x[2 * a + 1]);
    context.lineTo(x[2 * b], x[2 * b + 1]);
  }
  context.stroke();
  for (const pin of pins) context.fillRect(pin - 0.3, -0.3, 0.6, 0.6);
}

export function start(view: HTMLElement): void {
  const controls = controlsOf<'pins' | 'restart'>(view);
  let runners = createRunners();
  let pins: number[] = [];
  let lastFrame = 0;

  const redraw = redrawer(view, () => {
    const speed = isDone(runners.accelerated) ? FAST_FORWARD : 1;
    const seconds = Math.min(LONGEST_FRAME_SECONDS, (performance.now() - lastFrame) / 1000);
    lastFrame = performance.now();
    const calls = speed * CALLS_PER_SECOND * seconds;
    for (const [name, runner] of Object.entries(runners)) {
      for (let k = 0; k < calls && !isDone(runner); k++) call(runner, pins);
      drawNet(find(view, `canvas.${name}`), runner.x, pins);
      showFigures(view, { [name]: formatCount(runner.points.length) });
    }
    const all = Object.values(runners);
    drawConvergence(find(view, '.residuals'), all, {
      x: 'call',
      xLabel: 'calls of the step',
      height: 220,
    });
    const gain = runners.plain.points.length / runners.accelerated.points.length;
    const waiting = speed > 1 ? `The plain loop now runs at ${speed} times the speed.` : 'Racing…';
    showFigures(view, {
      status: all.every(isDone)
        ? `The same shape, in ${gain.toFixed(0)} times fewer calls.`
        : waiting,
    });
    if (!all.every(isDone)) redraw();
  });

  function restart() {
    runners = createRunners();
    lastFrame = performance.now();
    pins = pinnedKnots(Number(controls.pins.value));
    redraw();
  }
  controls.pins.onchange = controls.restart.onclick = restart;
  restart();
}
