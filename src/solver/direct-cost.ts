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

/** `Facts.factorFlops`, which remembers its forecast, unless that may be an overestimate that now matters. */
export function factorFlopsOf(operator: Operator, context: Context): Facts['factorFlops'] {
  let known: { flops: number; limit: number } | undefined;
  const predict = (mostFlops: number): number => {
    try {
      const { flops, bytes } = predictFactorisation(
        asSparse(operator, 'direct'),
        context,
        mostFlops,
      );
      return bytes < HEAP_SHARE * heap().limit ? flops : Infinity;
    } catch (error) {
      if (error instanceof MemoryError) return Infinity;
      throw error;
    }
  };
  return (mostFlops) => {
    if (!known || (known.flops > known.limit && mostFlops > REPEAT_FACTOR * known.limit)) {
      known = { flops: predict(mostFlops), limit: mostFlops };
    }
    return known.flops;
  };
}
