import { type LineOptions, line, plot, ruleX, ruleY } from '@observablehq/plot';
import { type Complex, harmlessRegion, type OptimalMomentum } from 'vcycle';

/** The ends of the real spectrum, and one more eigenvalue. */
export interface Spectrum {
  b1: number;
  bN: number;
  b: Complex;
}

export interface Scale {
  apply(value: number): number;
  invert(pixel: number): number;
}

export const REACH = { left: -3, right: 1.2, top: 1.05 };
/** The plane ends here on the left, until something goes further. */
const USUAL_LEFT = -1.2;
const MOST_HEIGHT = 430;
const MARGINS = { marginLeft: 38, marginRight: 8, marginTop: 12, marginBottom: 26 };

function circle(radius: number): Complex[] {
  return Array.from({ length: 121 }, (_, step) => ({
    re: radius * Math.cos((Math.PI * step) / 60),
    im: radius * Math.sin((Math.PI * step) / 60),
  }));
}

/** Where Chebyshev's factor is at most `factor`: an ellipse whose foci are b1 and bN. */
function chebyshevRegion({ b1, bN }: Spectrum, factor: number): Complex[] {
  const half = (bN - b1) / 2;
  const middle = (b1 + bN) / 2;
  const sum = factor * (1 - middle + Math.sqrt((1 - b1) * (1 - bN)));
  if (!(sum > half)) return [];
  const difference = half ** 2 / sum;
  return circle(0.5).map(({ re, im }) => ({
    re: middle + (sum + difference) * re,
    im: (sum - difference) * im,
  }));
}

/** The left end of a plane that holds the spectrum, with room to drag on. */
export function leftEnd({ b1, b }: Spectrum): number {
  const least = Math.min(b1, b.re);
  return least > -1 ? USUAL_LEFT : Math.max(REACH.left, least - 1);
}

/** Draws the complex plane into `holder`, and returns its scales. */
export function drawPlane(
  holder: HTMLElement,
  spectrum: Spectrum,
  { c, factor, complexRadius }: OptimalMomentum,
  left: number,
) {
  const { b1, bN, b } = spectrum;
  const width = Math.min(
    holder.clientWidth,
    (MOST_HEIGHT * (REACH.right - left)) / (2 * REACH.top),
  );
  const outline = (points: Complex[], style: LineOptions) =>
    line(points, { x: 're', y: 'im', clip: true, ...style });
  const real = (re: number) => ({ re, im: 0 });
  const chart = plot({
    ...MARGINS,
    width,
    aspectRatio: 1,
    ariaLabel: 'The complex plane, with the harmless region',
    style: { color: 'var(--muted)', fontSize: '12px' },
    x: { domain: [left, REACH.right], label: null, grid: true, ticks: 5 },
    y: { domain: [-REACH.top, REACH.top], label: null, grid: true, ticks: [-1, 0, 1] },
    marks: [
      ruleX([0], { strokeOpacity: 0.4 }),
      ruleY([0], { strokeOpacity: 0.4 }),
      outline(circle(1), { stroke: 'var(--air)' }),
      // A spectrum that is only 0 has a factor of 0, and its region is a point.
      outline(factor > 0 ? harmlessRegion(c, factor) : [], {
        stroke: 'var(--nesterov)',
        fill: 'var(--nesterov)',
        fillOpacity: 0.25,
        strokeWidth: 2,
      }),
      outline(chebyshevRegion(spectrum, factor), {
        stroke: 'var(--chebyshev)',
        fill: 'var(--chebyshev)',
        fillOpacity: 0.25,
        strokeWidth: 2,
      }),
      outline(circle(complexRadius), { stroke: 'var(--wall)', strokeDasharray: '4 4' }),
      outline([real(b1), real(bN)], { stroke: 'var(--text)', strokeWidth: 3 }),
      outline([b, { re: b.re, im: -b.im }], {
        stroke: 'var(--gmres)',
        strokeDasharray: '1 5',
        marker: 'dot',
      }),
    ],
  });
  holder.replaceChildren(chart);
  return { x: chart.scale('x') as Scale, y: chart.scale('y') as Scale };
}
