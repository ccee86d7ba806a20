import type { SparseMatrix } from 'vcycle';

const MOST_PIXELS = 256;
const POSITIVE = [255, 154, 74];
const NEGATIVE = [82, 182, 255];

/** A pixel for each block of the matrix: warm or cold by its largest entry's sign, bright by count. */
export function drawPattern({
  shape: [rows, columns],
  indptr,
  indices,
  data,
}: SparseMatrix): ImageData {
  const block = Math.ceil(Math.max(rows, columns, 1) / MOST_PIXELS);
  const [height, width] = [rows, columns].map((size) => Math.max(1, Math.ceil(size / block)));
  const counts = new Uint32Array(width * height);
  const largest = new Float64Array(width * height);
  for (let row = 0; row < rows; row++) {
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      const pixel = Math.floor(row / block) * width + Math.floor(indices[k] / block);
      counts[pixel]++;
      if (Math.abs(data[k]) > Math.abs(largest[pixel])) largest[pixel] = data[k];
    }
  }
  const most = counts.reduce((a, b) => Math.max(a, b));
  const image = new ImageData(width, height);
  counts.forEach((count, pixel) => {
    const opacity = count && 110 + (145 * Math.log1p(count)) / Math.log1p(most);
    image.data.set([...(largest[pixel] < 0 ? NEGATIVE : POSITIVE), opacity], 4 * pixel);
  });
  return image;
}
