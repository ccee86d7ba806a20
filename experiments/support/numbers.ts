import type { Complex } from 'vcycle';

/** `intervals + 1` evenly spaced numbers, both ends included. */
export function range(low: number, high: number, intervals: number): number[] {
  const before = Array.from({ length: intervals }, (_, k) => low + ((high - low) * k) / intervals);
  return [...before, high];
}

export function polar(modulus: number, angle: number): Complex {
  return { re: modulus * Math.cos(angle), im: modulus * Math.sin(angle) };
}

/** Where `holds` stops being true, on the way from `inside` to `outside`. */
export function bisect(
  holds: (value: number) => boolean,
  inside: number,
  outside: number,
  halvings = 40,
): number {
  for (let k = 0; k < halvings; k++) {
    const middle = (inside + outside) / 2;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

export function leastBy<Item>(items: Item[], measure: (item: Item) => number): Item {
  return items.reduce((best, item) => (measure(item) < measure(best) ? item : best));
}

/** The geometric mean of the residual ratios from iteration `from` to iteration `to`. */
export function meanFactor(history: number[], from: number, to = history.length - 1): number {
  return (history[to] / history[from]) ** (1 / (to - from));
}

/** A number with a fixed count of decimals, and no sign on a zero. */
export function fixed(value: number, decimals = 3): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}
