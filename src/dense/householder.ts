/**
 * Overwrites a matrix, stored by columns of `height`, with the R of its QR factorisation; what lies
 * below R is left as scratch. Column j must be zero from row `stairs[j]` down, which never decreases.
 */
export function triangularise(a: Float64Array, height: number, stairs: Int32Array): void {
  const width = stairs.length;
  for (let j = 0; j < width; j++) {
    const top = j * height + j;
    const end = j * height + stairs[j];
    if (end <= top + 1) continue;
    let squares = 0;
    for (let i = top; i < end; i++) squares += a[i] * a[i];
    // Anything this small is rounding left in a dependent column, and dividing by it would overflow.
    if (squares < 1e-280) continue;
    const pivot = a[top] > 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
    a[top] -= pivot;
    const weight = 1 / (pivot * a[top]);
    let k = 1;
    for (; j + k + 4 <= width; k += 4) reflectFour(a, top, end, weight, k * height, height);
    for (; j + k < width; k++) reflectOne(a, top, end, weight, k * height);
    a[top] = pivot;
  }
}

/** Reflects the column that lies `offset` after the vector, which runs from `top` to `end`. */
function reflectOne(
  a: Float64Array,
  top: number,
  end: number,
  weight: number,
  offset: number,
): void {
  let sum = 0;
  for (let i = top; i < end; i++) sum += a[i] * a[i + offset];
  sum *= weight;
  for (let i = top; i < end; i++) a[i + offset] += sum * a[i];
}

/** Four sums at once hide the latency of each addition. */
function reflectFour(
  a: Float64Array,
  top: number,
  end: number,
  weight: number,
  first: number,
  height: number,
): void {
  const second = first + height;
  const third = second + height;
  const fourth = third + height;
  let p = 0;
  let q = 0;
  let r = 0;
  let s = 0;
  for (let i = top; i < end; i++) {
    const v = a[i];
    p += v * a[i + first];
    q += v * a[i + second];
    r += v * a[i + third];
    s += v * a[i + fourth];
  }
  for (let i = top; i < end; i++) {
    const v = weight * a[i];
    a[i + first] += p * v;
    a[i + second] += q * v;
    a[i + third] += r * v;
    a[i + fourth] += s * v;
  }
}
