// What has been painted: a material in each cell of the grid.

export const MATERIALS = { air: 0, hot: 1, cold: 2, conductor: 3, wall: 4 };

export type Place = readonly [x: number, y: number];
/** What a worker gets of a sheet. */
export type Cells = Omit<Sheet, 'stroke'>;

export class Sheet {
  readonly width: number;
  readonly cells: Uint8Array;

  constructor(readonly height: number) {
    this.width = 1.5 * height;
    this.cells = new Uint8Array(this.width * height);
  }

  /** Paints a line with round ends. Lengths are in heights of the sheet, so x runs to 1.5. */
  stroke(material: number, radius: number, from: Place, to = from): void {
    const { width, height, cells } = this;
    const [x0, y0, x1, y1, r] = [...from, ...to, radius].map((length) => length * height);
    const [dx, dy] = [x1 - x0, y1 - y0];
    const span = (a: number, b: number, size: number) => [
      Math.max(0, Math.floor(Math.min(a, b) - r)),
      Math.min(size, Math.ceil(Math.max(a, b) + r) + 1),
    ];
    const [left, right] = span(x0, x1, width);
    const [top, bottom] = span(y0, y1, height);
    for (let y = top; y < bottom; y++) {
      for (let x = left; x < right; x++) {
        const along = ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy) || 0;
        const t = Math.min(1, Math.max(0, along));
        if ((x - x0 - t * dx) ** 2 + (y - y0 - t * dy) ** 2 <= r * r)
          cells[y * width + x] = material;
      }
    }
  }
}
