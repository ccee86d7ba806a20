import { COLOURS, drawFigure, type Key, type Panel } from './figure.js';
import type { Markup } from './markup.js';
import { dot, line, ruleY } from './plotting.js';

type HistoryPoint = [iteration: number, value: number];

/** A longer history is thinned to about this many points, which is more than can be told apart. */
const MOST_POINTS = 800;
const MOST_DOTS = 60;
const DASH = '5,3';

/** The residual and the factor by iteration, with the tolerance and the prediction if known. They are two figures, so that a phone can stack them. */
export function convergenceFigures(
  history: ArrayLike<number>,
  { tolerance, predictedFactor }: { tolerance?: number; predictedFactor?: number },
): Markup[] {
  const residuals = thin(history).filter(([, value]) => value > 0 && value < Infinity);
  const factors = residuals.slice(1).map(([k, value], i): HistoryPoint => {
    const [before, previous] = residuals[i];
    return [k, (value / previous) ** (1 / (k - before))];
  });
  const draw = (description: string, panel: Panel, level: Key, value: number | undefined) => {
    const keys: Key[] = [{ label: 'measured', colour: COLOURS.blue }];
    const marks = [...(panel.marks ?? [])];
    if (value && Number.isFinite(value)) {
      keys.push({ ...level, dash: DASH });
      marks.unshift(
        ruleY([value], { stroke: level.colour, strokeDasharray: DASH, strokeWidth: 1.5 }),
      );
    }
    return drawFigure({ description, panels: [{ ...panel, marks }], keys, size: [380, 280] });
  };
  const last = Math.max(1, history.length - 1);
  const x = { label: 'iteration', domain: [0, last], ticks: Math.min(5, last), tickFormat: ',d' };
  const [byResidual, byFactor]: Panel[] = [
    {
      title: 'Residual',
      inset: 4,
      x,
      y: {
        label: 'relative residual',
        ...decades([...residuals.map(([, r]) => r), tolerance || 1]),
      },
      marks: [curve(residuals)],
    },
    {
      title: 'Convergence factor',
      inset: 4,
      x,
      y: {
        label: 'residual over the previous one',
        domain: factorDomain([...factors.map(([, factor]) => factor), predictedFactor ?? NaN]),
        tickFormat: '~g',
      },
      marks: [curve(factors, true)],
    },
  ];
  return [
    draw(
      'The residual by iteration',
      byResidual,
      { label: 'tolerance', colour: COLOURS.grey },
      tolerance,
    ),
    draw(
      'The convergence factor by iteration',
      byFactor,
      { label: 'predicted', colour: COLOURS.red },
      predictedFactor,
    ),
  ];
}

/** A logarithmic scale that holds the values, with a tick at a few powers of ten. */
export function decades(values: readonly number[]): Panel['y'] {
  const powers = values.map(Math.log10);
  const low = Math.max(-300, Math.floor(Math.min(...powers)));
  const high = Math.min(300, Math.max(low + 1, Math.ceil(Math.max(...powers))));
  const step = Math.ceil((high - low) / 6);
  const ticks: number[] = [];
  for (let power = step * Math.ceil(low / step); power <= high; power += step)
    ticks.push(10 ** power);
  const tickFormat = (tick: number) => (tick === 1 ? '1' : `1e${Math.round(Math.log10(tick))}`);
  return { type: 'log', domain: [10 ** low, 10 ** high], clamp: true, ticks, tickFormat };
}

/** Close round the factors. An early jump of the residual is cut off. */
function factorDomain(factors: readonly number[]): [number, number] {
  const finite = factors.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  const low = Math.min(...finite);
  const high = Math.min(Math.max(...finite), Math.max(1.2, ...finite.slice(finite.length / 2)));
  const margin = 0.1 * Math.max(high - low, Math.abs(1 - low), 1e-4);
  return [Math.max(0, low - margin), high + margin];
}

function thin(history: ArrayLike<number>): HistoryPoint[] {
  const last = history.length - 1;
  const stride = Math.ceil(history.length / MOST_POINTS);
  const points: HistoryPoint[] = [];
  for (let k = 0; k < last; k += stride) points.push([k, history[k]]);
  return [...points, [last, history[last]]];
}

function curve(points: HistoryPoint[], clip = false) {
  const dots =
    points.length <= MOST_DOTS ? dot(points, { fill: COLOURS.blue, r: 2.5, clip }) : undefined;
  return [line(points, { stroke: COLOURS.blue, clip }), dots];
}
