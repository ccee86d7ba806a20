// Several right-hand sides through one factorisation together, which reads the factors once for all.
// It handles only the plain case. A right-hand side that is zero, out of range, without a solution or
// slow to converge is left to an ordinary solve, which knows what to do or say.
import type { Vector } from '../runtime/arena.js';
import { LEAST_BATCH } from '../runtime/batch.js';
import { BATCH } from '../runtime/generated/constants.js';
import { uninitializedDoubles } from '../runtime/platform.js';
import type { Steps } from '../steps.js';
import type { SolveRequest } from './options.js';
import type { Polyalgorithm } from './polyalgorithm.js';
import type { Result } from './run/result.js';

const MOST_STEPS = 4;
/** Norms of b in this range need no scaling. */
const SAFE_NORM = 1e18;
/** With no tolerance named, a larger estimated error needs the ordinary solve's care. */
const PLAIN_ERROR = 1e-6;

/** The vectors of one right-hand side, in the system's scale. */
interface Lane {
  readonly x: Vector;
  readonly r: Vector;
}

interface Column extends Lane {
  readonly index: number;
  readonly norm: number;
  readonly weightedNorm: number;
  readonly history: number[];
}

/** Whether the method is a factorisation whose errors an ordinary solve has measured. */
export function canSolveTogether(
  { prepared, operator }: Polyalgorithm,
  request: SolveRequest,
): boolean {
  const { corrector, estimator } = prepared;
  // Factors in f32 leave tiny entries as noise, and the ordinary solve looks out for those.
  const isTrusted = request.namesTolerance || !corrector.hasSingleParts;
  const isPlain = isTrusted && !request.onIteration && !operator.foldBoundary;
  return isPlain && corrector.applyMany !== undefined && estimator.gain !== undefined;
}

/** A result for those requests that it could solve. All have the same options. */
export function* solveTogether(
  methods: Polyalgorithm,
  requests: readonly SolveRequest[],
): Steps<(Result | undefined)[]> {
  const results: (Result | undefined)[] = [];
  const {
    corrector,
    estimator: { gain = Infinity },
  } = methods.prepared;
  const { tolerance, maxIterations, namesTolerance } = requests[0];
  const arena = methods.context.arena.child();
  try {
    const { system } = corrector;
    const space = system.space.within(arena);
    const create = () => arena.uninitialized('f64', space.length);
    const lanes = requests.slice(0, BATCH).map((): Lane => ({ x: create(), r: create() }));
    const weigh = (v: Vector, norm: number) =>
      system.rowWeights ? space.weightedNorm(system.rowWeights, v) : norm;
    for (let start = 0; start < requests.length; start += BATCH) {
      const started = performance.now();
      const group = requests.slice(start, start + BATCH);
      let open = group.flatMap((request, k): Column[] => {
        const { r: b } = lanes[k];
        system.write(request.b, b);
        const norm = Math.sqrt(space.dot(b, b));
        if (!(norm < SAFE_NORM && norm > 1 / SAFE_NORM)) return [];
        return [
          { ...lanes[k], index: start + k, norm, weightedNorm: weigh(b, norm), history: [1] },
        ];
      });
      const solved: (Column & { errorEstimate: number })[] = [];
      for (let step = 0; step < Math.min(MOST_STEPS, maxIterations) && open.length > 0; step++) {
        const [xs, rs] = [open.map(({ x }) => x), open.map(({ r }) => r)];
        corrector.applyMany?.(rs, step === 0 ? xs : rs);
        for (const { index, x, r } of open) {
          if (step > 0) {
            space.add(1, r, x);
            system.write(requests[index].b, r);
          }
          if (system.floating) space.removeMeans(system.floating, x);
        }
        if (system.subtractProducts && xs.length >= LEAST_BATCH) system.subtractProducts(xs, rs);
        else for (const { x, r } of open) system.residual(r, x, r);
        open = open.filter((column) => {
          const { x, r, history } = column;
          const norm = Math.sqrt(space.dot(r, r));
          history.push(norm / column.norm);
          const worst = Math.max(norm / column.norm, weigh(r, norm) / column.weightedNorm);
          const errorEstimate = Math.max(
            Number.EPSILON,
            (gain * norm) / Math.sqrt(space.dot(x, x)),
          );
          const isGood = worst <= tolerance && (namesTolerance || errorEstimate <= PLAIN_ERROR);
          if (isGood) solved.push({ ...column, errorEstimate });
          return worst > tolerance && history[step + 1] < history[step] / 10;
        });
        yield;
      }
      if (solved.length === 0) break;
      const seconds = {
        setup: methods.setupSeconds,
        solve: (performance.now() - started) / 1000 / group.length,
      };
      for (const { index, x: found, history, errorEstimate } of solved) {
        if (system.scale !== 1) space.copy(found, found, system.scale);
        if (system.scale !== 1 && !(Math.abs(Math.log10(space.largest(found))) < 290)) continue;
        const x = requests[index].out ?? uninitializedDoubles(requests[index].b.length);
        system.read(found, x);
        const iterations = history.length - 1;
        const method = methods.method;
        results[index] = {
          x,
          converged: true,
          status: 'converged',
          iterations,
          residual: history[iterations],
          errorEstimate,
          history,
          method,
          seconds,
        };
      }
    }
    return results;
  } finally {
    arena.dispose();
  }
}
