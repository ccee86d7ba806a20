// Theorem 1: the regimes, the best momentum, and what it gains.

import { accelerationRatio, momentumFactor, optimalMomentum } from 'vcycle';
import { claim } from '../support/claims.js';
import { COLOURS, drawFigure, keysFor, lines, Plot } from '../support/drawing.js';
import { fixed, range } from '../support/numbers.js';
import type { Claim, Section } from '../support/section.js';

const REGIMES = [
  {
    name: 'top',
    shade: 0.06,
    at: [0.2, 0.65],
    corners: [
      [0, 0],
      [1, 1],
      [-1 / 3, 1],
    ],
  },
  {
    name: 'mid',
    shade: 0.24,
    at: [-0.62, 0.62],
    corners: [
      [0, 0],
      [-1 / 3, 1],
      [-1, 1],
      [-1, 1 / 3],
    ],
  },
  {
    name: 'bot',
    shade: 0.14,
    at: [-0.65, -0.2],
    corners: [
      [0, 0],
      [-1, 1 / 3],
      [-1, -1],
    ],
  },
];
const RATIOS = {
  '-1': -1,
  '-2/3': -2 / 3,
  '-1/2': -1 / 2,
  '-2/5': -2 / 5,
  '-1/3': -1 / 3,
  '+1/2': 1 / 2,
};

export function regimes(): Section {
  const keys = keysFor([0.1, 0.3, 0.5, 0.7, 0.9], (bN) => `bN = ${bN}`);
  const rows = keys.flatMap(({ value: bN }) =>
    range(-1, bN, Math.round(100 * (1 + bN))).map((b1) => ({ b1, bN, ...optimalMomentum(b1, bN) })),
  );
  const map = {
    title: 'The three regimes',
    x: { label: 'b1', domain: [-1, 1] },
    y: { label: 'bN', domain: [-1, 1] },
    marks: REGIMES.flatMap(({ name, shade, at, corners }) => [
      Plot.line(corners, {
        curve: 'linear-closed',
        stroke: COLOURS.black,
        fill: COLOURS.black,
        fillOpacity: shade,
      }),
      Plot.text([at], { text: () => name, fontSize: 15 }),
    ]),
  };
  const momentum = {
    title: 'The best momentum',
    x: { label: 'b1', domain: [-1, 1] },
    y: { label: 'c*', domain: [-0.2, 0.6] },
    marks: lines(rows, keys, { x: 'b1', y: 'c', by: 'bN' }),
  };
  const caption =
    'In the top regime only bN matters, so the curves of c* are flat; in the bot regime only b1 does, so they merge.';
  const picture = drawFigure({
    description: caption,
    panels: [map, momentum],
    keys,
    size: [440, 380],
  });
  return {
    title: 'The three regimes, and the best momentum',
    figures: [{ name: 'regimes', picture, caption, rows }],
    claims: [
      againstSearch('Theorem 1 gives the best fixed momentum.', range(-0.99, 0.9, 21)),
      againstSearch(
        'It stays valid down to b1 = -3, where the plain iteration diverges.',
        range(-2.99, -1, 12),
      ),
    ],
  };
}

/** Compares Theorem 1 with a search over c, for spectra that start at each of `lowEnds`. */
function againstSearch(statement: string, lowEnds: number[]): Claim {
  const trials = range(-1.2, 1.2, 1200);
  const outcomes = lowEnds.flatMap((b1) =>
    range(b1, 0.99, 12)
      .slice(1)
      .map((bN) => {
        const spectrum = range(b1, bN, 3);
        const worst = (c: number) => Math.max(...spectrum.map((b) => momentumFactor(c, b)));
        const { c, factor } = optimalMomentum(b1, bN);
        const searched = Math.min(...trials.map(worst));
        return Math.abs(worst(c) - factor) < 1e-7 && factor <= searched + 1e-12 && factor < 1;
      }),
  );
  const count = outcomes.filter(Boolean).length;
  const measurement = `c* converges at the stated factor, and none of ${trials.length} other values is better, on ${count} of ${outcomes.length} spectra.`;
  return claim(statement, measurement, count === outcomes.length);
}

export function savings(): Section {
  const keys = keysFor(Object.keys(RATIOS), (ratio) => `b1/bN = ${ratio}`);
  Object.assign(keys[keys.length - 1], { colour: COLOURS.black, dash: '2,6' });
  const rows = Object.entries(RATIOS).flatMap(([label, ratio]) =>
    // The curves are steepest next to 1.
    range(0.995, 0.1, 80).map((root) => {
      const bN = 1 - root ** 2;
      const { factor } = optimalMomentum(ratio * bN, bN);
      return { ratio: label, bN, factor, accelerationRatio: accelerationRatio(ratio * bN, bN) };
    }),
  );
  const x = { label: 'bN', domain: [0, 1] };
  const curves = (y: 'factor' | 'accelerationRatio') =>
    lines(rows, keys, { x: 'bN', y, by: 'ratio' });
  const panels = [
    { title: 'Convergence factor', x, y: { label: 'r*', domain: [0, 1] }, marks: curves('factor') },
    {
      title: 'Acceleration ratio',
      x,
      y: { label: 'log r* / log bN', domain: [0, 11] },
      marks: curves('accelerationRatio'),
    },
  ];
  const caption =
    'Momentum gains nothing on a symmetric spectrum, and all that it can once b1/bN reaches -1/3. The curves end at bN = 0.99.';
  const [none, third, half] = [-1, -1 / 3, 1 / 2].map((ratio) =>
    accelerationRatio(ratio * 0.99, 0.99),
  );
  return {
    title: 'What momentum saves',
    figures: [
      {
        name: 'savings',
        picture: drawFigure({ description: caption, panels, keys }),
        caption,
        rows,
      },
    ],
    claims: [
      claim(
        'Momentum gains nothing at b1 = -bN, and the same for every b1 ≥ -bN/3.',
        `At bN = 0.99 the acceleration ratio is ${fixed(none, 2)}, ${fixed(third, 2)} and ${fixed(half, 2)} for b1/bN = -1, -1/3 and 1/2.`,
        Math.abs(none - 1) < 1e-9 && Math.abs(third - half) < 1e-6,
      ),
    ],
  };
}
