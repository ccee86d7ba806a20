import type { Corrector } from './iteration.js';

/** `e ← M r` on plain arrays, where M approximates the inverse of the caller's own A. r may be e. */
export function inCallersOrder(corrector: Corrector): (r: Float64Array, e: Float64Array) => void {
  const { space } = corrector.system;
  const wide = space.create('f64');
  const [residual, correction] = [
    space.create(corrector.precision),
    space.create(corrector.precision),
  ];
  return (r, e) => {
    const { system } = corrector;
    system.write(r, wide);
    // A power of two near the size of r keeps f32 in range, and rounds nothing.
    const size = 2 ** Math.round(Math.log2(space.largest(wide) || 1));
    space.copy(wide, residual, 1 / size);
    corrector.apply(residual, correction);
    space.copy(correction, wide, size * system.scale);
    system.read(wide, e);
  };
}
