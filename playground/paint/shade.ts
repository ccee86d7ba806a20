// Pictures of the temperature and of the materials, a pixel a cell.
import { type Cells, MATERIALS } from './sheet.js';

/** From a temperature of -1 to 1. */
const STOPS = [
  [214, 244, 255],
  [72, 178, 250],
  [30, 100, 200],
  [28, 44, 118],
  [22, 14, 44],
  [98, 24, 86],
  [196, 52, 72],
  [250, 136, 54],
  [255, 238, 178],
];
const SHADES = 1024;
const ISOTHERMS_PER_DEGREE = 14;

const palette = Array.from({ length: 3 }, (_, channel) =>
  Float32Array.from({ length: SHADES + 1 }, (_, shade) => {
    const position = (shade / SHADES) * (STOPS.length - 1);
    const stop = Math.min(STOPS.length - 2, Math.floor(position));
    const [low, high] = [STOPS[stop][channel], STOPS[stop + 1][channel]];
    return low + (position - stop) * (high - low);
  }),
);

/** The change of the field from cell to cell along one axis, from the sides that are not walls. */
export function slope(
  field: Float32Array,
  cells: Uint8Array,
  cell: number,
  stride: number,
): number {
  const before = cells[cell - stride] === MATERIALS.wall ? cell : cell - stride;
  const after = cells[cell + stride] === MATERIALS.wall ? cell : cell + stride;
  return before === after ? 0 : ((field[after] - field[before]) * stride) / (after - before);
}

/** How much of a cell an isotherm covers. Its distance in cells is the gap over the slope. */
function isotherm(field: Float32Array, cells: Uint8Array, cell: number, width: number): number {
  const level = field[cell] * ISOTHERMS_PER_DEGREE + 0.5;
  const gap = Math.abs(level - Math.round(level)) / ISOTHERMS_PER_DEGREE;
  const dx = slope(field, cells, cell, 1);
  const dy = slope(field, cells, cell, width);
  const steepness = Math.sqrt(dx * dx + dy * dy);
  return gap < steepness ? 1 - gap / steepness : 0;
}

export function shadeField(field: Float32Array, { width, height, cells }: Cells): ImageData {
  const image = new ImageData(width, height);
  const { data } = image;
  const [red, green, blue] = palette;
  for (let y = 0, cell = 0; y < height; y++) {
    for (let x = 0; x < width; x++, cell++) {
      const shade = Math.round((Math.max(-1, Math.min(1, field[cell])) + 1) * (SHADES / 2));
      const inside = x > 0 && y > 0 && x < width - 1 && y < height - 1;
      const glow = inside ? 42 * isotherm(field, cells, cell, width) : 0;
      data[4 * cell] = red[shade] + glow;
      data[4 * cell + 1] = green[shade] + glow;
      data[4 * cell + 2] = blue[shade] + glow;
      data[4 * cell + 3] = 255;
    }
  }
  return image;
}

/** RGBA by material, as one little-endian word: the inside, and the rim. */
const [FILL, RIM] = [
  [0x00000000, 0xffc8f4ff, 0xfffff6dc, 0x60c3e07f, 0xff20140e],
  [0x00000000, 0xffffffff, 0xffffffff, 0xe0c3e07f, 0xffc8b0a4],
].map((colors) => Uint32Array.from(colors));

export function shadeMaterials({ width, cells }: Cells, image: ImageData): void {
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  for (let cell = 0; cell < cells.length; cell++) {
    const material = cells[cell];
    if (material === MATERIALS.air) continue;
    const differs = (step: number) => (cells[cell + step] ?? material) !== material;
    const onRim = differs(-1) || differs(1) || differs(-width) || differs(width);
    pixels[cell] = (onRim ? RIM : FILL)[material];
  }
}
