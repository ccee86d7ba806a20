import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { onCores, time, times } from './report.js';
import type { Comparison } from './suites/hypre.js';

/** Bars of vcycle's speed over hypre's, as SVG. */
export function drawChart(comparisons: Comparison[]): string {
  const labels = [...new Set(comparisons.map(({ label }) => label))];
  const bar = { x: 'ratio', y: ({ cores }: Comparison) => onCores(cores), fy: 'label' };
  const chart = Plot.plot({
    document: parseHTML('<html></html>').document,
    width: 820,
    height: 60 + 52 * labels.length,
    marginLeft: 250,
    marginRight: 190,
    marginBottom: 44,
    style: { background: 'white', color: '#1c2230', fontSize: '13px' },
    x: { label: "Times hypre's speed, setup plus solve", labelAnchor: 'center', grid: true },
    y: { axis: null },
    fy: { domain: labels, label: null, padding: 0.2 },
    color: { range: ['#2f6fde', '#8db4f5'] },
    marks: [
      Plot.barX(comparisons, { ...bar, fill: bar.y }),
      Plot.ruleX([1], { strokeDasharray: '3 2' }),
      Plot.text(comparisons, {
        ...bar,
        text: ({ ratio = 0, cores, ours }: Comparison) =>
          `${times(ratio)} on ${onCores(cores)}, ${time(ours.seconds)}`,
        textAnchor: 'start',
        dx: 6,
        fill: 'currentColor',
        stroke: 'white',
      }),
    ],
  });
  chart.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  return `${chart.outerHTML}\n`;
}
