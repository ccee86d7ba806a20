// Writes fields as a PNG, side by side, into the folder named on the command line, or into out/.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';

const COLOURS = [
  [22, 28, 82],
  [32, 104, 160],
  [70, 176, 156],
  [222, 214, 110],
  [255, 250, 235],
];
const MISSING = [110, 110, 110];
const GUTTER = 8;

function colourOf(level) {
  if (Number.isNaN(level)) return MISSING;
  const position = level * (COLOURS.length - 1);
  const low = Math.min(COLOURS.length - 2, Math.floor(position));
  return COLOURS[low].map((from, k) => from + (position - low) * (COLOURS[low + 1][k] - from));
}

/** Each field gets the whole colour scale. y points up, and NaN is grey. */
export function writePicture(name, [nx, ny], fields) {
  const width = fields.length * (nx + GUTTER) - GUTTER;
  const png = new PNG({ width, height: ny });
  png.data.fill(255);
  fields.forEach((field, panel) => {
    const known = field.filter((value) => !Number.isNaN(value));
    const low = known.reduce((least, value) => Math.min(least, value));
    const high = known.reduce((most, value) => Math.max(most, value));
    field.forEach((value, cell) => {
      const [i, j] = [panel * (nx + GUTTER) + (cell % nx), ny - 1 - Math.floor(cell / nx)];
      png.data.set(colourOf((value - low) / (high - low || 1)), 4 * (j * width + i));
    });
  });

  const folder = process.argv[2] ?? 'out';
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), PNG.sync.write(png, { colorType: 2 }));
  console.log(`wrote ${join(folder, name)}`);
}

/** A square field of lines and filled triangles, whose corners lie between 0 and 1. */
export function createCanvas(side) {
  const field = new Float64Array(side * side);
  const put = (x, y, value) => {
    const [i, j] = [Math.floor(x * side), Math.floor(y * side)];
    if (i >= 0 && i < side && j >= 0 && j < side) field[j * side + i] = value;
  };
  const stepsBetween = (p, q) => Math.ceil(2 * side * Math.hypot(p[0] - q[0], p[1] - q[1])) + 1;
  return {
    field,
    line(p, q, value) {
      for (let k = 0, steps = stepsBetween(p, q); k <= steps; k++) {
        put(p[0] + ((q[0] - p[0]) * k) / steps, p[1] + ((q[1] - p[1]) * k) / steps, value);
      }
    },
    /** Each corner is `[x, y, ...numbers]`, and `shade` gets those numbers as they vary inside. */
    triangle([p, q, r], shade) {
      const steps = Math.max(stepsBetween(p, q), stepsBetween(p, r));
      for (let j = 0; j <= steps; j++) {
        for (let k = 0; j + k <= steps; k++) {
          const [x, y, ...numbers] = p.map(
            (from, c) => from + ((q[c] - from) * j + (r[c] - from) * k) / steps,
          );
          put(x, y, shade(...numbers));
        }
      }
    },
  };
}
