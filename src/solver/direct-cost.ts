import { MemoryError } from '../errors.js';
import { predictFactorisation } from '../iterations/direct.js';
import type { Operator } from '../operators/operator.js';
import { asSparse } from '../operators/sparse/matrix.js';
import type { Context } from '../runtime/context.js';
import { heap } from '../runtime/heap.js';
import type { Facts } from './choice/facts.js';

/** The share of the heap that a factorisation may count on. The rest covers pivoting and vectors. */
const HEAP_SHARE = 0.8;
/** A forecast is made again once its limit has grown this much. */
const REPEAT_FACTOR = 4;

/** What a factor's entry adds in f64 over f32, with its share of the fronts. */
const DOUBLE_BYTES = 4.8;

type FactorFacts = Pick<Facts, 'factorFlops' | 'fitsOnlyInSingle'>;

/** It remembers its forecast, unless that may be an overestimate that now matters. */
export function factorFacts(operator: Operator, context: Context): FactorFacts {
  let known: { flops: number; limit: number; fitsOnlyInSingle?: boolean } | undefined;
  const predict = (limit: number): NonNullable<typeof known> => {
    try {
      const { flops, bytes, nonzeros } = predictFactorisation(
        asSparse(operator, 'direct'),
        context,
        limit,
        'f32',
      );
      const room = HEAP_SHARE * heap().limit;
      if (bytes >= room) return { flops: Infinity, limit };
      return { flops, limit, fitsOnlyInSingle: bytes + DOUBLE_BYTES * nonzeros >= room };
    } catch (error) {
      if (error instanceof MemoryError) return { flops: Infinity, limit };
      throw error;
    }
  };
  return {
    factorFlops(mostFlops) {
      if (!known || (known.flops > known.limit && mostFlops > REPEAT_FACTOR * known.limit))
        known = predict(mostFlops);
      return known.flops;
    },
    fitsOnlyInSingle: () => known?.fitsOnlyInSingle === true,
  };
}
