import type { Complex } from '../dense/complex.js';
import { InputError } from '../errors.js';
import { setting } from '../terms.js';
import { isArray, show } from '../validation.js';

export function checkSpectrum(
  place: string,
  spectrum: unknown,
  checkBounds: (place: string, b1: number, bN: number) => void,
): [number, number] {
  if (!isArray(spectrum) || spectrum.length !== 2) {
    throw new InputError(`${place}: spectrum must be [b1, bN], got ${show(spectrum)}`);
  }
  const [b1, bN] = [spectrum[0] as number, spectrum[1] as number];
  checkBounds(setting(place, 'spectrum'), b1, bN);
  return [b1, bN];
}

export function realEigenvalues(values: readonly number[]): Complex[] {
  return values.map((re) => ({ re, im: 0 }));
}

/** b1 and bN: the extremes of the real eigenvalues, or of the real parts if none is real. */
export function realExtremes(eigenvalues: readonly Complex[]): [number, number] {
  const real = eigenvalues.filter(({ im }) => im === 0);
  const parts = (real.length > 0 ? real : eigenvalues).map(({ re }) => re).sort((a, b) => a - b);
  return [parts[0] ?? 0, parts.at(-1) ?? 0];
}

export function spectralRadius(eigenvalues: readonly Complex[]): number {
  return eigenvalues.reduce((most, { re, im }) => Math.max(most, Math.hypot(re, im)), 0);
}

/** The eigenvalues of B², from those of B. */
export function squared(eigenvalues: readonly Complex[]): Complex[] {
  return eigenvalues.map(({ re, im }) => ({ re: re * re - im * im, im: 2 * re * im }));
}
