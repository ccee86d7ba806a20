import { quote } from './origin.js';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Fortran writes D or Q for the E, and leaves the letter out before three digits. */
const FORTRAN = /(?<=[\d.])[dq](?=[+-]?\d+$)|(?=[+-]\d{3}$)(?<=\.\d+)/i;
const NOT_FINITE = /^[+-]?(nan(\(\w*\))?|inf(inity)?|1\.#(inf|ind|qnan)\d*|∞)$/i;

/** A decimal number, correctly rounded, or NaN. `Number` alone would take `''` and `0x10`. */
export function parseNumber(text: string): number {
  if (PLAIN.test(text)) return Number(text);
  const plain = text.replaceAll('−', '-').replace(FORTRAN, 'e');
  return PLAIN.test(plain) ? Number(plain) : Number.NaN;
}

export function spellsNonFinite(text: string): boolean {
  return NOT_FINITE.test(text);
}

/** Why `parseNumber` gave no finite number for this text. */
export function describeBadNumber(text: string): string {
  if (text === '') return 'a value is missing';
  if (spellsNonFinite(text)) return `the value is ${quote(text)}, but every value must be finite`;
  if (!Number.isNaN(parseNumber(text))) return `${quote(text)} is too large for double precision`;
  if (/\d[ij]\)?$/.test(text))
    return `${quote(text)} is complex; save complex data as Matrix Market or .npy`;
  return `${quote(text)} is not a number`;
}

/** A number's spelling from its point on, with every digit as 0: `-1.50E-03` gives `.00E+00`. */
export function digitPattern(text: string): string {
  return text
    .replace(/^[^.]*/, '')
    .replace(/\d/g, '0')
    .replace('-', '+');
}

/**
 * Whether the last number of `text` is a shortened form of those before it, which all have one
 * fixed format. Only an exponent or padding zeros show that the format is fixed.
 */
export function endsShort(text: string): boolean {
  const words = text
    .trim()
    .split(/[\s,;|]+|(?<=\d)(?=-)/)
    .slice(1);
  const last = digitPattern(words.pop() ?? '');
  const decimals = words.filter((word) => word.includes('.'));
  const [pattern = '', ...others] = new Set(decimals.map(digitPattern));
  const isFixed = /[ed]/i.test(pattern) || decimals.some((word) => word.endsWith('000'));
  const isShorter = pattern !== last && pattern.startsWith(last);
  return decimals.length > 1 && others.length === 0 && isFixed && isShorter;
}
