// What more steps of momentum gain on a real spectrum, and what they risk off it.

import { type Complex, chebyshevFactor, optimalMomentum } from 'vcycle';
import { COLOURS, DASH, drawFigure, type Key, keysFor, lines, Plot } from '../support/drawing.js';
import { bisect, fixed, range } from '../support/numbers.js';
import type { Exhibit, Illustration, Section } from '../support/section.js';
import { bestCoefficients, multistepFactor } from './coefficients.js';

export const STEPS = [1, 2, 3, 4, 8];
const SPECTRA = [
  [0, 0.34],
  [0, 0.99],
  [-0.3, 0.9],
  [-0.5, 0.9],
];
/** The spectrum that the schemes are made for when their robustness is compared. */
const [B1, BN] = [0, 0.99];
const HIGHER_BN = 0.995;

/** The factor for each eigenvalue. */
type Factor = (b: number | Complex) => number;
type Scheme = Key & { factor: Factor };
type Gain = ReturnType<typeof gain>;

export const stepsLabel = (steps: number) => (steps === 1 ? '1 step (Nesterov)' : `${steps} steps`);

export function multistepTheory(): Section {
  const gains = SPECTRA.flatMap(([b1, bN]) => range(1, 8, 7).map((steps) => gain(steps, b1, bN)));
  const schemes: Scheme[] = [
    ...keysFor(STEPS, stepsLabel).map((key): Scheme => {
      const coefficients = bestCoefficients(key.value, B1, BN);
      return { ...key, factor: (b) => multistepFactor(coefficients, b) };
    }),
    { label: 'Chebyshev', colour: COLOURS.black, factor: (b) => chebyshevFactor(B1, BN, b) },
  ];
  // The fair rival for a scheme that tolerates a lower b1 is Chebyshev given that b1.
  const widened = leastB1(schemes[1].factor);
  schemes.push({
    label: `Chebyshev, b1 = ${fixed(widened, 2)}`,
    colour: COLOURS.black,
    dash: DASH,
    factor: (b) => chebyshevFactor(widened, BN, b),
  });
  return {
    title: 'Multi-step momentum in theory',
    figures: [gainFigure(gains), riskFigure(schemes)],
    tables: [gainTable(gains), riskTable(schemes)],
  };
}

function worstOn(b1: number, bN: number, factor: Factor): number {
  return Math.max(...range(b1, bN, 400).map(factor));
}

function leastB1(factor: Factor): number {
  return bisect((b) => factor(b) < 1, B1, -3);
}

/** The gap is measured in digits gained per step, which is the logarithm of the factor. */
function gain(steps: number, b1: number, bN: number) {
  const coefficients = bestCoefficients(steps, b1, bN);
  const factor = worstOn(b1, bN, (b) => multistepFactor(coefficients, b));
  const nesterov = optimalMomentum(b1, bN).factor;
  const chebyshev = chebyshevFactor(b1, bN, bN);
  const closed = (100 * Math.log(factor / nesterov)) / Math.log(chebyshev / nesterov);
  return {
    spectrum: `(${b1}, ${bN})`,
    steps,
    factor,
    chebyshev,
    closed,
    coefficients: coefficients.join(' '),
  };
}

function gainFigure(rows: Gain[]): Illustration {
  const keys = keysFor([...new Set(rows.map((row) => row.spectrum))], (spectrum) => spectrum);
  const dots = keys.map(({ value, colour }) =>
    Plot.dot(
      rows.filter((row) => row.spectrum === value),
      { x: 'steps', y: 'closed', fill: colour },
    ),
  );
  const panel = {
    x: { label: 'steps of momentum', ticks: 8, inset: 10 },
    y: { label: 'gap closed (%)', domain: [0, 100], inset: 6 },
    marks: [lines(rows, keys, { x: 'steps', y: 'closed', by: 'spectrum' }), dots],
  };
  const caption =
    "How much of the gap from Nesterov's rate to Chebyshev's the best fixed coefficients close, for real spectra (b1, bN).";
  const picture = drawFigure({ description: caption, panels: [panel], keys, size: [660, 320] });
  return { name: 'multistep-gain', picture, caption, rows };
}

function gainTable(gains: Gain[]): Exhibit {
  const rows = gains
    .filter(({ steps }) => steps === 1)
    .map(({ spectrum, chebyshev }) => {
      const cells = gains
        .filter((row) => row.spectrum === spectrum && STEPS.includes(row.steps))
        .map(({ steps, factor, closed }) => [
          stepsLabel(steps),
          steps === 1 ? fixed(factor) : `${fixed(factor)} (${fixed(closed, 0)}%)`,
        ]);
      return { 'b1, bN': spectrum, ...Object.fromEntries(cells), Chebyshev: fixed(chebyshev) };
    });
  const caption =
    'The factor for a real spectrum, and the share of the gap to Chebyshev that is closed, in digits per step.';
  return { name: 'multistep-factors', caption, rows };
}

function riskFigure(schemes: Scheme[]): Illustration {
  const kinds = [
    {
      title: 'An imaginary eigenvalue',
      label: 'Im b',
      values: range(0, 0.5, 100),
      at: (im: number) => ({ re: 0, im }),
    },
    {
      title: 'b1 is lower than given',
      label: 'true b1',
      values: range(-0.5, 0, 100),
      at: (b: number) => b,
    },
    {
      title: 'bN is higher than given',
      label: 'true bN',
      values: range(BN, 1, 100),
      at: (b: number) => b,
    },
  ];
  const rows = kinds.flatMap(({ label: varied, values, at }) =>
    schemes.flatMap(({ label, factor }) => {
      const floor = worstOn(B1, BN, factor);
      return values.map((value) => ({
        varied,
        scheme: label,
        value,
        factor: Math.max(floor, factor(at(value))),
      }));
    }),
  );
  const panels = kinds.map(({ title, label }) => ({
    title,
    x: { label },
    y: { label: 'convergence factor', domain: [0.8, 1] },
    marks: schemes.map(({ label: scheme, colour, dash }) => {
      const own = rows.filter((row) => row.varied === label && row.scheme === scheme);
      return Plot.line(own, {
        x: 'value',
        y: 'factor',
        stroke: colour,
        strokeDasharray: dash,
        strokeWidth: 1.6,
        clip: true,
      });
    }),
  }));
  const caption = `Each scheme is made for a real spectrum from ${B1} to ${BN}, which then gets one more eigenvalue.`;
  const picture = drawFigure({ description: caption, panels, keys: schemes, size: [320, 300] });
  return { name: 'multistep-risk', picture, caption, rows };
}

function riskTable(schemes: Scheme[]): Exhibit {
  const rows = schemes.map(({ label, factor }) => ({
    Scheme: label,
    Factor: fixed(worstOn(B1, BN, factor)),
    'Diverges below b1': fixed(leastB1(factor)),
    'Diverges above Im b': fixed(bisect((im) => factor({ re: 0, im }) < 1, 0, 2)),
    [`Factor if bN is ${HIGHER_BN}`]: fixed(factor(HIGHER_BN)),
  }));
  return {
    name: 'multistep-limits',
    caption: `The limits of schemes made for (${B1}, ${BN}).`,
    rows,
  };
}
