import { InputError } from '../errors.js';
import { checkFinite, show } from '../validation.js';

/** The complex number `re + i·im`. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** A user's real or complex number, checked, as a complex one. */
export function checkComplex(place: string, value: unknown): Complex {
  if (typeof value === 'number') return { re: checkFinite(place, value), im: 0 };
  if (typeof value !== 'object' || value === null || !('re' in value && 'im' in value)) {
    throw new InputError(`${place} must be a number or { re, im }, got ${show(value)}`);
  }
  return { re: checkFinite(`${place}.re`, value.re), im: checkFinite(`${place}.im`, value.im) };
}

/** The larger of |p + √q| and |p - √q|: the modulus of a quadratic's dominant root. */
export function dominantModulus(pRe: number, pIm: number, qRe: number, qIm: number): number {
  // √q is ±(x + iy). Its larger part has no cancellation, and 2xy = Im q gives the other.
  const large = Math.sqrt((Math.hypot(qRe, qIm) + Math.abs(qRe)) / 2);
  const small = large === 0 ? 0 : qIm / (2 * large);
  const x = qRe >= 0 ? large : small;
  const y = qRe >= 0 ? small : large;
  return pRe * x + pIm * y >= 0 ? Math.hypot(pRe + x, pIm + y) : Math.hypot(pRe - x, pIm - y);
}
