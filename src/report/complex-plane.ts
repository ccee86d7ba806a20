// The complex plane of an iteration's eigenvalues, for the report and the paper's figures.
import type { Markish } from '@observablehq/plot';
import type { Complex } from '../dense/complex.js';
import { harmlessRegion } from '../theory/region.js';
import { AREA_OPACITY, COLOURS, type Key, MARGINS, type Panel } from './figure.js';
import { dot, line, ruleX, ruleY } from './plotting.js';

/** Points of the plane, drawn in the shape of their key. */
export interface Layer extends Key {
  readonly points: readonly Complex[];
}

export function harmlessLayer(c: number, factor: number): Layer {
  const points = harmlessRegion(c, factor);
  return { label: 'harmless under momentum', colour: COLOURS.blue, shape: 'area', points };
}

export function diskLayer(radius: number): Layer {
  const points = Array.from({ length: 97 }, (_, k) => ({
    re: radius * Math.cos((Math.PI * k) / 48),
    im: radius * Math.sin((Math.PI * k) / 48),
  }));
  return { label: 'disk of Theorem 2', colour: COLOURS.red, dash: '5,3', points };
}

export function extremesLayer(b1: number, bN: number): Layer {
  const points = [b1, bN].map((re) => ({ re, im: 0 }));
  return { label: 'b1 and bN', colour: COLOURS.black, shape: 'ring', points };
}

/** A panel of the given size that holds every layer, with one scale for both axes. */
export function planePanel(
  title: string,
  layers: readonly Layer[],
  [width, height]: readonly [number, number],
): Panel {
  const points = layers.flatMap((layer) => layer.points);
  const left = Math.min(0, ...points.map((b) => b.re));
  const right = Math.max(0, ...points.map((b) => b.re));
  const top = Math.max(0, ...points.map((b) => Math.abs(b.im)));
  const across = width - MARGINS.marginLeft - MARGINS.marginRight;
  const down = height - MARGINS.marginTop - MARGINS.marginBottom;
  const perHalfPixel = 0.56 * Math.max((right - left) / across, (2 * top) / down) || 1 / down;
  const middle = (left + right) / 2;
  const axes = { stroke: COLOURS.grey, strokeOpacity: 0.6 };
  return {
    title,
    x: {
      label: 'Re b',
      tickFormat: '~g',
      domain: [-1, 1].map((side) => middle + side * perHalfPixel * across),
    },
    y: {
      label: 'Im b',
      tickFormat: '~g',
      domain: [-1, 1].map((side) => side * perHalfPixel * down),
    },
    marks: [ruleX([0], axes), ruleY([0], axes), ...layers.map(drawLayer)],
  };
}

function drawLayer({ points, colour, shape, dash }: Layer): Markish {
  const place = { x: 're', y: 'im' };
  if (shape === 'dot') return dot(points, { ...place, r: 2.5, fill: colour });
  if (shape === 'ring') return dot(points, { ...place, r: 4.5, stroke: colour });
  const inside = shape === 'area' ? { fill: colour, fillOpacity: AREA_OPACITY } : {};
  return line(points, { ...place, ...inside, stroke: colour, strokeDasharray: dash });
}
