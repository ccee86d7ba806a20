// Theorem 2, and how momentum and Chebyshev acceleration take complex eigenvalues.

import { type Complex, chebyshevFactor, momentumFactor, optimalMomentum } from 'vcycle';
import { claim } from '../support/claims.js';
import {
  COLOURS,
  DASH,
  diskLayer,
  drawFigure,
  extremesLayer,
  harmlessLayer,
  keysFor,
  type Layer,
  lines,
  type Panel,
  Plot,
  planePanel,
} from '../support/drawing.js';
import { bisect, fixed, polar, range } from '../support/numbers.js';
import type { Illustration, Section } from '../support/section.js';

const SPECTRA = [
  [-0.3, 0.9],
  [-0.5, 0.9],
  [-0.9, 0.3],
  [-0.9, 0.5],
].map(([b1, bN]) => {
  const optimum = optimalMomentum(b1, bN);
  return { b1, bN, ...optimum, title: `b1 = ${b1}, bN = ${bN}` };
});
type Case = (typeof SPECTRA)[number];
const COMPARED = SPECTRA.slice(0, 2);
const PLANE = [440, 340] as const;
const ANGLES = range(0, Math.PI, 90);

export function harmlessRegions(): Section {
  const layers = ({ b1, bN, c, factor, complexRadius }: Case) => [
    harmlessLayer(c, factor),
    diskLayer(complexRadius),
    extremesLayer(b1, bN),
  ];
  const caption =
    'A complex eigenvalue in the shaded region does not slow the iteration. The disk of Theorem 2 is the largest one round 0 that fits.';
  const excess = (scale: number) =>
    SPECTRA.map(
      ({ c, factor, complexRadius }) =>
        Math.max(...ANGLES.map((angle) => momentumFactor(c, polar(scale * complexRadius, angle)))) -
        factor,
    );
  const [on, beyond] = [Math.max(...excess(1)), Math.min(...excess(1.01))];
  return {
    title: 'The harmless region',
    figures: [planes('harmless-region', SPECTRA, layers, caption)],
    claims: [
      claim(
        'Complex eigenvalues in the disk of Theorem 2 are harmless, and the bound is tight.',
        `On the disk's edge the factor exceeds r* by ${fixed(on, 6)}; 1% further out, by at least ${fixed(beyond)} (four spectra).`,
        on < 1e-9 && beyond > 0,
      ),
    ],
  };
}

export function againstChebyshev(): Section {
  const layers = (spectrum: Case): Layer[] => [
    harmlessLayer(spectrum.c, spectrum.factor),
    {
      label: 'no slower than r* under Chebyshev',
      colour: COLOURS.green,
      shape: 'area',
      points: chebyshevRegion(spectrum),
    },
    diskLayer(spectrum.complexRadius),
    extremesLayer(spectrum.b1, spectrum.bN),
  ];
  const caption =
    'The eigenvalues that decay at least as fast as r*, under momentum and under Chebyshev acceleration given the same b1 and bN.';
  const areas = COMPARED.map((spectrum) => {
    const [momentum, chebyshev] = layers(spectrum);
    return area(momentum.points) / area(chebyshev.points);
  });
  const reach = ({ b1, bN, factor }: Case) =>
    bisect((b) => chebyshevFactor(b1, bN, b) <= factor, b1, -3);
  const ends = COMPARED.map((spectrum) => fixed(reach(spectrum)));
  return {
    title: "Momentum's region against Chebyshev's",
    figures: [planes('against-chebyshev', COMPARED, layers, caption)],
    claims: [
      claim(
        'Momentum keeps the factor r* over a larger complex region than Chebyshev.',
        `Its region has ${areas.map((ratio) => fixed(ratio, 2)).join(' and ')} times the area for (-0.3, 0.9) and (-0.5, 0.9). It does not contain Chebyshev's, which reaches past b1 to ${ends.join(' and ')}.`,
        ...areas.map((ratio) => ratio > 1),
      ),
    ],
  };
}

export function byAngle(): Section {
  const moduli = keysFor([0.1, 0.3, 0.5], (modulus) => `|b| = ${modulus}`);
  const rows = COMPARED.flatMap(({ b1, bN, c }) =>
    moduli.flatMap(({ value: modulus }) =>
      ANGLES.map((angle) => {
        const b = polar(modulus, angle);
        return {
          b1,
          bN,
          modulus,
          angle,
          nesterov: momentumFactor(c, b),
          chebyshev: chebyshevFactor(b1, bN, b),
        };
      }),
    ),
  );
  const dashed = moduli.map((key) => ({ ...key, dash: DASH }));
  const panels = COMPARED.map(({ b1, factor, title }): Panel => {
    const own = rows.filter((row) => row.b1 === b1);
    return {
      title,
      x: {
        label: 'angle of b',
        ticks: range(0, Math.PI, 4),
        tickFormat: (_: number, i: number) => ['0', 'π/4', 'π/2', '3π/4', 'π'][i],
      },
      y: { label: 'convergence factor', domain: [0, 1.4] },
      marks: [
        Plot.ruleY([factor], { stroke: COLOURS.black }),
        ...lines(own, moduli, { x: 'angle', y: 'nesterov', by: 'modulus' }),
        ...lines(own, dashed, { x: 'angle', y: 'chebyshev', by: 'modulus' }),
      ],
    };
  });
  const keys = [
    ...moduli,
    { label: 'Nesterov', colour: COLOURS.grey },
    { label: 'Chebyshev', colour: COLOURS.grey, dash: DASH },
    { label: 'r*', colour: COLOURS.black },
  ];
  const caption =
    'The factor for one complex eigenvalue. Momentum is slowest next to the negative axis, and Chebyshev far from the real one.';
  const worst = COMPARED.map(({ b1, complexRadius }) => {
    const onDisk = rows.filter(
      (row) => row.b1 === b1 && Math.abs(row.modulus - complexRadius) < 1e-9,
    );
    return (['nesterov', 'chebyshev'] as const).map((name) =>
      Math.max(...onDisk.map((row) => row[name])),
    );
  });
  return {
    title: "The factor against an eigenvalue's angle",
    figures: [
      { name: 'angle', picture: drawFigure({ description: caption, panels, keys }), caption, rows },
    ],
    claims: [
      claim(
        "An eigenvalue's angle hurts Chebyshev more than momentum.",
        `The worst factor at |b| = |b1|, Nesterov against Chebyshev, is ${worst.map((pair) => pair.map((value) => fixed(value)).join(' against ')).join(', and ')}, for the same two spectra.`,
        ...worst.map(([nesterov, chebyshev]) => nesterov < chebyshev),
      ),
    ],
  };
}

function planes(
  name: string,
  spectra: Case[],
  layersOf: (spectrum: Case) => Layer[],
  caption: string,
): Illustration {
  const panels = spectra.map((spectrum) =>
    planePanel(`${spectrum.title} (${spectrum.regime})`, layersOf(spectrum), PLANE),
  );
  const keys = layersOf(spectra[0]);
  const rows = spectra.flatMap((spectrum) =>
    layersOf(spectrum).flatMap(({ label, points }) =>
      points.map((point) => ({ b1: spectrum.b1, bN: spectrum.bN, curve: label, ...point })),
    ),
  );
  const picture = drawFigure({ description: caption, panels, keys, columns: 2, size: PLANE });
  return { name, picture, caption, rows };
}

/** Chebyshev's factor grows along each ray from the middle of the spectrum. */
function chebyshevRegion({ b1, bN, factor }: Case): Complex[] {
  return range(0, 2 * Math.PI, 160).map((angle) => {
    const along = (distance: number) => {
      const { re, im } = polar(distance, angle);
      return { re: re + (b1 + bN) / 2, im };
    };
    return along(bisect((distance) => chebyshevFactor(b1, bN, along(distance)) <= factor, 0, 4));
  });
}

function area(polygon: readonly Complex[]): number {
  const twice = polygon
    .slice(1)
    .reduce((sum, b, k) => sum + polygon[k].re * b.im - polygon[k].im * b.re, 0);
  return Math.abs(twice) / 2;
}
