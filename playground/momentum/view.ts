import {
  accelerationRatio,
  type Complex,
  chebyshevFactor,
  momentumFactor,
  type OptimalMomentum,
  optimalMomentum,
} from 'vcycle';
import { type Curve, drawConvergence, NAMES } from '../common/convergence.js';
import { ARROWS, clamp, redrawer, showFigures } from '../common/display.js';
import { find } from '../common/dom.js';
import { drawPlane, leftEnd, REACH, type Scale, type Spectrum } from './plane.js';

type Handle = keyof Spectrum;

const KEY_STEP = 0.01;
const STEPS = 100;

function formatComplex({ re, im }: Complex): string {
  return im === 0 ? String(re) : `${re} ${im < 0 ? '-' : '+'} ${Math.abs(im)}i`;
}

function describe({ b1, bN, b }: Spectrum, best: OptimalMomentum) {
  const gain = accelerationRatio(b1, bN);
  const decay = momentumFactor(best.c, b);
  const harm = decay < 1 ? `slows the factor to ${decay.toFixed(3)}` : 'makes the method diverge';
  return {
    factor: best.factor.toFixed(3),
    regime: best.regime,
    c: best.c.toFixed(3),
    plain: Math.max(-b1, bN).toFixed(3),
    gain: gain === Infinity ? 'rescued' : `${gain.toFixed(2)}×`,
    verdict: `b = ${formatComplex(b)} ${decay <= best.factor + 1e-9 ? 'is harmless' : harm}.`,
    code: `optimalMomentum(${b1}, ${bN})\nnesterov({ spectrum: [${b1}, ${bN}] })`,
  };
}

function predictedErrors({ b1, bN, b }: Spectrum, best: OptimalMomentum): Curve<'step'>[] {
  const factors = {
    plain: Math.max(-b1, bN, Math.hypot(b.re, b.im)),
    nesterov: Math.max(best.factor, momentumFactor(best.c, b)),
    chebyshev: Math.max(chebyshevFactor(b1, bN, bN), chebyshevFactor(b1, bN, b)),
  };
  return Object.entries(factors).map(([name, factor]) => ({
    label: `${NAMES[name as keyof typeof factors]} ${factor.toFixed(3)}`,
    color: `var(--${name})`,
    points: Array.from({ length: STEPS + 1 }, (_, step) => ({
      step,
      residual: factor ** step,
    })).filter(({ residual }) => residual >= 1e-9 && residual <= 1e3),
  }));
}

export function start(view: HTMLElement): void {
  const spectrum = { b1: -0.3, bN: 0.9, b: { re: 0.2, im: 0.25 } };
  const plane = find(view, '.drawing');
  const handles = view.querySelectorAll<HTMLElement>('.handle');
  const pointOf = (name: Handle) => (name === 'b' ? spectrum.b : { re: spectrum[name], im: 0 });
  let scales: { x: Scale; y: Scale };
  let left = leftEnd(spectrum);
  let isDragging = false;

  const redraw = redrawer(view, () => {
    const best = optimalMomentum(spectrum.b1, spectrum.bN);
    // The scale holds still under the pointer.
    if (!isDragging) left = leftEnd(spectrum);
    scales = drawPlane(plane, spectrum, best, left);
    for (const handle of handles) {
      const point = pointOf(handle.dataset.handle as Handle);
      handle.style.left = `${scales.x.apply(point.re)}px`;
      handle.style.top = `${scales.y.apply(point.im)}px`;
      handle.ariaLabel = `${handle.dataset.handle} = ${formatComplex(point)}; arrows move it`;
    }
    showFigures(view, describe(spectrum, best));
    const axes = {
      x: 'step',
      xLabel: 'step',
      yLabel: 'error',
      height: Math.min(430, plane.clientHeight),
    } as const;
    drawConvergence(find(view, '.decay'), predictedErrors(spectrum, best), axes);
  });

  /** Keeps -3 < b1 ≤ bN < 1. One end pushes the other, so that neither can be trapped under it. */
  function move(name: Handle, re: number, im: number): void {
    const within = (value: number, low: number, high: number) =>
      clamp(Math.round(100 * value) / 100, low, high);
    const end = within(re, -2.99, 0.99);
    if (name === 'b1') Object.assign(spectrum, { b1: end, bN: Math.max(end, spectrum.bN) });
    else if (name === 'bN') Object.assign(spectrum, { bN: end, b1: Math.min(end, spectrum.b1) });
    else spectrum.b = { re: within(re, REACH.left, REACH.right), im: within(im, -1, 1) };
    redraw();
  }

  for (const handle of handles) {
    const name = handle.dataset.handle as Handle;
    handle.onpointerdown = (event) => handle.setPointerCapture(event.pointerId);
    handle.ongotpointercapture = handle.onlostpointercapture = (event) => {
      isDragging = event.type === 'gotpointercapture';
      redraw();
    };
    handle.onpointermove = (event) => {
      if (!handle.hasPointerCapture(event.pointerId)) return;
      const box = plane.getBoundingClientRect();
      const re = Math.max(left, scales.x.invert(event.clientX - box.left));
      move(name, re, scales.y.invert(event.clientY - box.top));
    };
    handle.onkeydown = (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      event.preventDefault();
      const [dx, dy] = arrow.map((sign) => sign * KEY_STEP * (event.shiftKey ? 10 : 1));
      const { re, im } = pointOf(name);
      move(name, re + dx, im - dy);
    };
  }
}
