// The report's section on the iteration's eigenvalues. Its words and its picture share one momentum.
import type { Analysis } from '../solver/analysis.js';
import { decay, type OptimalMomentum, optimalMomentum } from '../theory/momentum.js';
import {
  diskLayer,
  extremesLayer,
  harmlessLayer,
  type Layer,
  planePanel,
} from './complex-plane.js';
import { COLOURS, drawFigure } from './figure.js';
import { type Markup, markup } from './markup.js';
import { captioned, facts } from './page.js';
import { nameOf, round } from './words.js';

/** Eigenvalues this small are the rounding of a factorisation, and have no shape worth drawing. */
const NEGLIGIBLE = 1e-6;
const PLANE = [400, 340] as const;
/** Ritz values are too rough to show a loss of less than this share of the rate. */
const LEAST_HARM = 0.02;

export function spectrumSection(analysis: Analysis): Markup {
  const { b1, bN, regime, method } = analysis;
  if (analysis.eigenvalues.every(({ re, im }) => Math.hypot(re, im) < NEGLIGIBLE)) {
    return markup`<h2>Spectrum</h2>
<p>Every estimated eigenvalue is below ${NEGLIGIBLE.toExponential()}: the iteration is all but exact, and leaves nothing to accelerate.</p>\n`;
  }
  const optimum = regime ? optimalMomentum(b1, bN) : undefined;
  return markup`<h2>Spectrum</h2>
<p>Each step of the iteration multiplies a part of the error by one of these eigenvalues. b1 and bN are the lowest and the highest real one.</p>
${facts({
  'b1, bN': `${round(b1)}, ${round(bN)}`,
  Regime: regime ?? 'none: Theorem 1 needs -3 < b1 and bN < 1',
  'Best momentum for them':
    optimum && `c = ${round(optimum.c)}, with the factor ${round(optimum.factor)}`,
  'Complex eigenvalues': optimum && judgeComplex(analysis, optimum),
  'Factor per step': `${round(analysis.predictedFactor)} predicted and ${round(analysis.measuredFactor)} measured on A x = 0, with ${nameOf(method.accelerator.name)}`,
})}${spectrumFigure(analysis, optimum)}`;
}

function judgeComplex(
  { eigenvalues, insideDisk }: Analysis,
  { c, factor }: OptimalMomentum,
): string {
  const complex = eigenvalues.filter(({ im }) => im !== 0);
  if (complex.length === 0) return 'none were found';
  if (insideDisk) return 'harmless, as they lie in the disk of Theorem 2';
  const worst = Math.max(...complex.map((b) => decay(c, b)));
  if (worst <= factor ** (1 - LEAST_HARM)) {
    return 'harmless: some lie outside the disk of Theorem 2, but in or at the edge of the shaded region';
  }
  const effect = worst < 1 ? `raise that factor to ${round(worst)}` : 'make that momentum diverge';
  return `some lie outside the shaded region, and ${effect}`;
}

function spectrumFigure({ b1, bN, eigenvalues }: Analysis, optimum?: OptimalMomentum): Markup {
  const points = eigenvalues.filter(({ re, im }) => Number.isFinite(re + im));
  const layers: Layer[] = [
    { label: 'estimated eigenvalues', colour: COLOURS.black, shape: 'dot', points },
  ];
  let caption = 'Ritz values of the iteration matrix, which estimate its outermost eigenvalues.';
  if (optimum && optimum.factor > 0) {
    const { c, factor, complexRadius } = optimum;
    layers.unshift(harmlessLayer(c, factor), diskLayer(complexRadius), extremesLayer(b1, bN));
    caption +=
      ' One in the shaded region does not slow the best momentum. The disk is the largest round zero that fits in it.';
  }
  const panels = [planePanel('', layers, PLANE)];
  return captioned(
    drawFigure({ description: caption, panels, keys: layers, size: PLANE }),
    caption,
  );
}
