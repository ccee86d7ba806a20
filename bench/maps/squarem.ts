// The rival: SQUAREM (Varadhan and Roland, Scand. J. Statist. 35, 2008), with the third step length
// and the default safeguards of its R package when that is given no objective.
import { dot, type FixedPointMap, type Vector } from './map.js';

const GROWTH = 4;

const minus = (x: Vector, y: Vector) => x.map((value, i) => value - y[i]);
const norm = (x: Vector) => Math.sqrt(dot(x, x));

/** Stops at the first call whose residual has fallen by `tolerance`. Undefined if it fails. */
export function squarem({ step, x0 }: FixedPointMap, tolerance: number, mostCalls: number) {
  let [calls, goal] = [0, 0];
  let answer: { x: Vector; calls: number } | undefined;
  function apply(x: Vector): Vector {
    const next = new Float64Array(x.length);
    step(x, next);
    const residual = norm(minus(next, x));
    if (++calls === 1) goal = tolerance * residual;
    if (residual <= goal) answer ??= { x, calls };
    return next;
  }

  for (let x = x0, longest = 1; !answer && calls < mostCalls && Number.isFinite(norm(x)); ) {
    const once = apply(x);
    const twice = apply(once);
    const [r, second] = [minus(once, x), minus(twice, once)];
    const v = minus(second, r);
    let alpha = Math.max(1, Math.min(longest, norm(r) / norm(v)));
    const leap = x.map((value, i) => value + 2 * alpha * r[i] + alpha ** 2 * v[i]);
    x = leap;
    if (alpha > 1.01) {
      x = apply(leap);
      const allowed = 1 + norm(twice) / Math.sqrt(x.length) + norm(second);
      if (!(norm(minus(x, leap)) <= allowed)) {
        if (alpha === longest) longest = Math.max(1, longest / GROWTH);
        [x, alpha] = [twice, 1];
      }
    }
    if (alpha === longest) longest *= GROWTH;
  }
  return answer;
}
