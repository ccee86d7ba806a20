// V(1,0) cycles against the Jacobi damping, with and without momentum.

import { type Accelerator, fourierAnalysis, nesterov, plain } from 'vcycle';
import { poisson2d } from 'vcycle/gallery';
import { claim } from '../support/claims.js';
import { COLOURS, drawFigure, type Key, Plot } from '../support/drawing.js';
import { fixed, leastBy, meanFactor, range } from '../support/numbers.js';
import { rightHandSide, withSolver } from '../support/runs.js';
import type { Claim, Section, Settings } from '../support/section.js';
import { jacobiCycle } from './reference.js';

const SWEEPS = [1, 0] as const;
const DOMAIN = [0.4, 0.95] as const;
const SERIES = [
  { name: 'plain', label: 'plain', colour: COLOURS.grey },
  { name: 'nesterov', label: 'Nesterov', colour: COLOURS.blue },
] as const;

type Prediction = ReturnType<typeof predict>;
type Measurement = Prediction & { plainMeasured: number; nesterovMeasured: number };

function predict(damping: number) {
  const { b1, bN, plainFactor, factor } = fourierAnalysis({ sweeps: SWEEPS, damping });
  return { damping, b1, bN, ratio: b1 / bN, plain: plainFactor, nesterov: factor };
}

export async function damping({ dampingSize }: Settings): Promise<Section> {
  const A = poisson2d(dampingSize);
  const b = rightHandSide(A);
  const best = fourierAnalysis({ sweeps: SWEEPS }).damping;
  const withBest = (intervals: number) =>
    [...range(...DOMAIN, intervals), best].sort((p, q) => p - q);
  const rows: Measurement[] = [];
  for (const row of withBest(22).map(predict)) {
    // As in the paper: the last five ratios before the residual reaches 1e-8.
    const measure = (accelerator: Accelerator) =>
      withSolver(A, { iteration: jacobiCycle(row.damping, SWEEPS), accelerator }, (solver) => {
        const { history, iterations } = solver.solve(b);
        return meanFactor(history, iterations - 5);
      });
    const plainMeasured = await measure(plain());
    const nesterovMeasured = await measure(nesterov({ spectrum: [row.b1, row.bN] }));
    rows.push({ ...row, plainMeasured, nesterovMeasured });
  }
  const caption = `V(1,0) cycles on ${dampingSize}² unknowns. Lines are smoothing analysis, and rings are the geometric mean of the last five ratios before 1e-8.`;
  return {
    title: 'The factor against the Jacobi damping',
    figures: [
      {
        name: 'damping',
        picture: draw(caption, withBest(220).map(predict), rows, best),
        caption,
        rows,
      },
    ],
    claims: claims(rows, best),
  };
}

function draw(description: string, theory: Prediction[], rows: Measurement[], best: number) {
  const x = { label: 'damping', domain: [0.38, 0.97] };
  const guide = { stroke: COLOURS.black, strokeDasharray: '2,3' };
  const optimum = [
    Plot.ruleX([best], guide),
    Plot.text([best], { x: best, frameAnchor: 'top', dx: 18, dy: 6, text: () => '8/13' }),
  ];
  const factors = SERIES.flatMap(({ name, colour }) => [
    Plot.line(theory, { x: 'damping', y: name, stroke: colour, strokeWidth: 1.75 }),
    Plot.dot(rows, { x: 'damping', y: `${name}Measured`, stroke: colour }),
  ]);
  const ratio = [
    Plot.ruleY([-1 / 3], guide),
    Plot.text([-1 / 3], { y: -1 / 3, frameAnchor: 'right', dx: -6, dy: -9, text: () => '-1/3' }),
    Plot.line(theory, { x: 'damping', y: 'ratio', stroke: COLOURS.black, strokeWidth: 1.75 }),
  ];
  const panels = [
    {
      title: 'Convergence factor',
      x,
      y: { label: 'factor', domain: [0.4, 0.95] },
      marks: [optimum, factors],
    },
    {
      title: 'Shape of the spectrum',
      x,
      y: { label: 'b1 / bN', domain: [-1.8, 0.2] },
      marks: [optimum, ratio],
    },
  ];
  const keys = SERIES.flatMap(({ label, colour }): Key[] => [
    { label: `${label}, theory`, colour },
    { label: `${label}, measured`, colour, shape: 'ring' },
  ]);
  return drawFigure({ description, panels, keys });
}

function claims(rows: Measurement[], best: number): Claim[] {
  const [plainBest, momentumBest] = SERIES.map(({ name }) =>
    leastBy(rows, (row) => row[`${name}Measured`]),
  );
  const gaps = SERIES.map(({ name }) =>
    Math.max(...rows.map((row) => Math.abs(row[`${name}Measured`] - row[name]))),
  );
  return [
    claim(
      'With momentum the best Jacobi damping is 8/13, and it lowers the factor from 0.6 to 0.45.',
      `The analysis gives ${fixed(best, 6)}. Measured, plain cycles are best at ${fixed(plainBest.damping)} with ${fixed(plainBest.plainMeasured)}, and Nesterov at ${fixed(momentumBest.damping)} with ${fixed(momentumBest.nesterovMeasured)}.`,
      Math.abs(best - 8 / 13) < 1e-9 &&
        Math.abs(momentumBest.damping - best) < 0.025 &&
        Math.abs(momentumBest.nesterovMeasured - 0.45) < 0.03,
    ),
    claim(
      'Smoothing analysis predicts the measured factors well.',
      `Over ${rows.length} dampings the largest gap is ${fixed(gaps[0])} for plain cycles and ${fixed(gaps[1])} for Nesterov.`,
      ...gaps.map((gap) => gap < 0.05),
    ),
  ];
}
