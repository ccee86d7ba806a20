import { dot, gridY, line, plot, text } from '@observablehq/plot';

const MOST_POINTS = 300;

export const NAMES = {
  plain: 'Plain',
  nesterov: 'Nesterov',
  chebyshev: 'Chebyshev',
  cg: 'CG',
  gmres: 'GMRES',
};

export type Sample<X extends string> = Record<X | 'residual', number>;

export interface Curve<X extends string> {
  points: Sample<X>[];
  color: string;
  label?: string;
}

interface Axes<X> {
  x: X;
  xLabel: string;
  yLabel?: string;
  height?: number;
}

function thin<Point>(points: Point[]): Point[] {
  const stride = Math.ceil(points.length / MOST_POINTS);
  return points.filter((_, at) => at % stride === 0 || at === points.length - 1);
}

export function drawConvergence<X extends string>(
  holder: HTMLElement,
  curves: Curve<X>[],
  { x, xLabel, yLabel = 'residual', height = 340 }: Axes<NoInfer<X>>,
): void {
  const drawn = curves.map((curve) => ({ ...curve, points: thin(curve.points) }));
  const all = drawn.flatMap((curve) => curve.points);
  const [lowest, highest] = [1e-9, 1e3];
  const y = (point: Sample<X>) => Math.min(highest, Math.max(lowest, point.residual));
  const end = Math.max(1, ...all.map((point) => point[x]));
  const chart = plot({
    width: holder.clientWidth,
    height,
    marginLeft: 44,
    marginTop: 28,
    marginBottom: 38,
    ariaLabel: `${yLabel} by ${xLabel}`,
    style: { color: 'var(--muted)', fontSize: '12px' },
    x: {
      label: xLabel,
      domain: [0, end],
      // No tick falls between two iterations.
      ticks: Math.min(5, end),
      tickFormat: ',~f',
      nice: true,
    },
    y: {
      type: 'log',
      label: yLabel,
      domain: [lowest, Math.max(1, ...all.map(y))],
      ticks: [1, 1e-2, 1e-4, 1e-6, 1e-8],
      tickFormat: (value: number) => (value === 1 ? '1' : value.toExponential(0)),
    },
    marks: [
      gridY([1, 1e-2, 1e-4, 1e-6, 1e-8]),
      ...drawn.flatMap(({ points, color, label }, at) => [
        line(points, { x, y, stroke: color, strokeWidth: 2 }),
        dot(points.slice(-1), { x, y, fill: color }),
        text(label ? [label] : [], {
          frameAnchor: 'top-right',
          dy: 6 + 16 * at,
          fill: color,
          stroke: 'var(--panel)',
        }),
      ]),
    ],
  });
  holder.replaceChildren(chart);
}
