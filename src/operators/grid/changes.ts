// Where two diffusion problems differ, for an update.
import { wordsOf } from './field.js';
import { cellCounts, type DiffusionProblem, product } from './problem.js';

type Values = number | Float64Array | Uint8Array | undefined;

/** Whether they have the same even grid, and both or neither have a mask, a reaction and a varying σ. */
export function differsOnlyInFields(a: DiffusionProblem, b: DiffusionProblem): boolean {
  const frameOf = ({
    shape,
    scheme,
    spacing,
    sides,
    mask,
    coefficient,
    reaction,
  }: DiffusionProblem) =>
    JSON.stringify([shape, scheme, spacing, sides, !mask, typeof coefficient, reaction === 0]);
  return a.dimensions === b.dimensions && !a.grading && !b.grading && frameOf(a) === frameOf(b);
}

/** A range that holds all entries in which two fields differ, if any do. */
function changedEntries(a: Values, b: Values, length: number): [number, number] | undefined {
  if (a === b) return undefined;
  if (typeof a !== 'object' || typeof b !== 'object') return [0, length];
  const [before, after] = [wordsOf(a), wordsOf(b)];
  const perWord = 4 / a.BYTES_PER_ELEMENT;
  let [first, end] = [0, before.length];
  while (first < end && before[first] === after[first]) first++;
  for (let entry = end * perWord; entry < length; entry++) {
    if (a[entry] !== b[entry]) return [first * perWord, length];
  }
  while (end > first && before[end - 1] === after[end - 1]) end--;
  return first < end ? [first * perWord, end * perWord] : undefined;
}

/** The indices along `axis`, beyond which the grid is flat, of the unknowns at or beside a changed value. */
export function changedLayers(
  a: DiffusionProblem,
  b: DiffusionProblem,
  axis: number,
): [first: number, end: number] | undefined {
  let [first, end] = [Infinity, -Infinity];
  for (const field of ['coefficient', 'reaction', 'mask'] as const) {
    const counts = field === 'coefficient' && a.scheme === 'element' ? cellCounts(a) : a.shape;
    const entries = changedEntries(a[field], b[field], product(counts));
    if (!entries) continue;
    const layer = product(counts.slice(0, axis));
    first = Math.min(first, Math.floor(entries[0] / layer) - 1);
    end = Math.max(end, Math.ceil(entries[1] / layer) + 1);
  }
  return first < end ? [first, end] : undefined;
}
