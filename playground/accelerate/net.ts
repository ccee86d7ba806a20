// A net of elastic threads that hangs from a few pins. The unknowns are the knots' x and y, with y down.

export const COLUMNS = 31;
export const ROWS = 16;
const KNOTS = COLUMNS * ROWS;
/** In threads' lengths, the stretch that a knot's weight gives one thread. */
const WEIGHT = 0.012;

/** Pairs of knots, which start one unit apart. */
export const THREADS = Array.from({ length: KNOTS }, (_, knot) => [
  ...((knot + 1) % COLUMNS > 0 ? [[knot, knot + 1]] : []),
  ...(knot + COLUMNS < KNOTS ? [[knot, knot + COLUMNS]] : []),
]).flat();

export function flatNet(): Float64Array {
  return Float64Array.from({ length: 2 * KNOTS }, (_, k) =>
    k % 2 ? Math.floor(k / 2 / COLUMNS) : (k / 2) % COLUMNS,
  );
}

export function pinnedKnots(count: number): number[] {
  return Array.from({ length: count }, (_, pin) => Math.round((pin * (COLUMNS - 1)) / (count - 1)));
}

/** One relaxation sweep: each thread that is too long pulls its knots together, and all knots sink. */
export function relax(x: Float64Array, pins: number[]): Float64Array {
  const next = x.map((value, k) => value + (k % 2 ? WEIGHT / 5 : 0));
  for (const [a, b] of THREADS) {
    const dx = x[2 * b] - x[2 * a];
    const dy = x[2 * b + 1] - x[2 * a + 1];
    // Each thread starts stretched, so the net stays taut and has one shape.
    const pull = Math.max(0, 1 - 0.8 / Math.sqrt(dx * dx + dy * dy)) / 5;
    next[2 * a] += pull * dx;
    next[2 * a + 1] += pull * dy;
    next[2 * b] -= pull * dx;
    next[2 * b + 1] -= pull * dy;
  }
  for (const pin of pins) next.set([pin, 0], 2 * pin);
  return next;
}
