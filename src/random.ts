/** Seeded numbers, uniform on (0, 1), with the same bits on every platform: a hashed Weyl sequence. */
export function seededRandom(seed: number, skipped = 0): () => number {
  let state = (Math.imul(seed + 1, 0x85ebca6b) + Math.imul(skipped, 0x9e3779b9)) | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (((bits ^ (bits >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** `length` seeded numbers, uniform on (-1, 1), after the first `skipped`. */
export function randomVector(length: number, seed = 0, skipped = 0): Float64Array {
  const random = seededRandom(seed, skipped);
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = 2 * random() - 1;
  return values;
}

/** Up to `most` of the numbers below `count`, at multiples of the golden ratio, which no mesh has. */
export function sampleItems(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, k) => Math.floor(count * ((k * 0.6180339887498949) % 1)));
}
