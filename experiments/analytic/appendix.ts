// The figures that go with the proofs: r(c, b) along each of its arguments.

import { momentumFactor, optimalMomentum } from 'vcycle';
import { claim } from '../support/claims.js';
import {
  COLOURS,
  drawFigure,
  type Key,
  keysFor,
  lines,
  type Panel,
  Plot,
} from '../support/drawing.js';
import { bisect, fixed, range } from '../support/numbers.js';
import type { Illustration, Section } from '../support/section.js';

const STEPS = range(-1, 1, 200);
const [B1, BN] = [-0.3, 0.5];

const point = (c: number, b: number) => ({ c, b, factor: momentumFactor(c, b) });
const critical = (b: number) => optimalMomentum(b, b).c;

/** The even steps and a cusp, which they would cut off. */
function stepsWith(cusp: number): number[] {
  return [...STEPS, cusp].filter((value) => Math.abs(value) <= 1).sort((p, q) => p - q);
}

export function appendix(): Section {
  const { c, factor } = optimalMomentum(B1, BN);
  const crossing = bisect(
    (trial) => momentumFactor(trial, BN) > momentumFactor(trial, B1),
    0,
    critical(BN),
  );
  return {
    title: 'The appendix',
    figures: [
      againstB(),
      againstC(
        'factor-by-momentum',
        [-0.9, -0.3, 0.3, 0.6, 0.9],
        (b) => point(critical(b), b),
        'Each eigenvalue has one best momentum, the cusp where the two roots coincide.',
      ),
      againstC(
        'crossing',
        [B1, BN],
        (b) => point(c, b),
        'In the mid regime the best momentum is where the curves of b1 and bN cross.',
      ),
    ],
    claims: [
      claim(
        'For (-0.3, 0.5) the best momentum is where r(c, b1) crosses r(c, bN).',
        `They cross at c = ${fixed(crossing, 6)}; Theorem 1 gives c* = ${fixed(c, 6)} and r* = ${fixed(factor, 6)}.`,
        Math.abs(crossing - c) < 1e-9,
      ),
    ],
  };
}

function againstB(): Illustration {
  const keys = keysFor([-0.5, -0.1, 0, 0.2, 0.5], (c) => `c = ${c}`);
  const rows = keys.flatMap(({ value: c }) =>
    stepsWith((4 * c) / (1 + c) ** 2).map((b) => point(c, b)),
  );
  const caption =
    'For a fixed momentum the factor grows away from b = 0 on both sides, so only the ends of the spectrum matter.';
  const marks = lines(rows, keys, { x: 'b', y: 'factor', by: 'c' });
  return { name: 'factor-by-eigenvalue', picture: draw(caption, 'b', keys, marks), caption, rows };
}

function againstC(
  name: string,
  eigenvalues: number[],
  best: (b: number) => object,
  caption: string,
): Illustration {
  const keys = keysFor(eigenvalues, (b) => `b = ${b}`);
  const rows = eigenvalues.flatMap((b) => stepsWith(critical(b)).map((c) => point(c, b)));
  const marks = [
    ...lines(rows, keys, { x: 'c', y: 'factor', by: 'b' }),
    Plot.dot(eigenvalues.map(best), { x: 'c', y: 'factor', r: 4, stroke: COLOURS.black }),
  ];
  const ring: Key = { label: 'best c', colour: COLOURS.black, shape: 'ring' };
  return { name, picture: draw(caption, 'c', [...keys, ring], marks), caption, rows };
}

function draw(description: string, variable: string, keys: Key[], marks: Panel['marks']) {
  const panel = { x: { label: variable }, y: { label: 'r(c, b)', zero: true, nice: true }, marks };
  return drawFigure({ description, panels: [panel], keys, size: [660, 340] });
}
