// Keys that mean nothing in an object that holds a matrix. They were always ignored, so they only warn.
import { show } from './validation.js';

/** What other libraries call our keys, in lower case and without underscores. */
const OTHER_NAMES: Record<string, RegExp> = {
  shape: /^(size|dims?|dimensions|n|m|n(um)?(rows|cols|columns))$/,
  rows: /^(i|row(ind(ex|ices)?|idx)?)$/,
  columns: /^(j|cols?|col(umn)?(ind(ex|ices)?|idx))$/,
  values: /^(v|vals?|data|entries)$/,
  indptr: /(ptr|pointers|offsets|starts)$/,
  indices: /^(index|cols|columns|rows|(col|row)(ind(ex|ices)?|idx))$/,
  data: /^(v|vals?|values|entries)$/,
};

const warned = /* @__PURE__ */ new Set<string>();

/** Whether the words differ by at most one slip: a letter missing or changed, or two swapped. */
function areAlike(one: string, other: string): boolean {
  const shorter = (word: string) => [
    word,
    ...[...word].map((_, k) => word.slice(0, k) + word.slice(k + 1)),
  ];
  return (
    Math.abs(one.length - other.length) < 2 &&
    shorter(one).some((word) => shorter(other).includes(word))
  );
}

function adviceFor(key: string, known: readonly string[]): string {
  const plain = key.toLowerCase().replaceAll('_', '');
  const likely = known.find((name) => areAlike(plain, name) || OTHER_NAMES[name]?.test(plain));
  if (likely) return `did you mean "${likely}"?`;
  const keys = `the keys are ${known.join(', ')}`;
  if (/sym|hermit|upper|lower/.test(plain))
    return `no entry is mirrored, so give both triangles; ${keys}`;
  return /base/.test(plain) ? `indices always count from 0; ${keys}` : keys;
}

/** Warns once for each place and key. */
export function warnOfUnknownKeys(place: string, input: object, known: readonly string[]): void {
  for (const key of Object.keys(input)) {
    // A matrix of ours has a `size` beside its arrays.
    if (known.includes(key) || (key === 'size' && 'shape' in input)) continue;
    const warning = `${place}: the key ${show(key)} is ignored; ${adviceFor(key, known)}`;
    if (!warned.has(warning)) console.warn(warning);
    warned.add(warning);
  }
}
