// Loops over plain arrays, for methods whose vectors never enter the heap.

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

export function norm(x: Float64Array): number {
  return Math.sqrt(dot(x, x));
}

export function largestMagnitude(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

/** y ← a x + b y. Returns the norm of y. */
export function combine(a: number, x: Float64Array, b: number, y: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < y.length; i++) {
    const value = a * x[i] + b * y[i];
    y[i] = value;
    squares += value * value;
  }
  return Math.sqrt(squares);
}

/** The power of four that brings a size near 1, or 1 if squares and products of it are safe as it is. */
export function safeScale(size: number): number {
  const exponent = size === 0 ? 0 : Math.round(Math.log2(size) / 2);
  return Math.abs(exponent) <= 20 ? 1 : 4 ** Math.max(-511, Math.min(511, -exponent));
}
