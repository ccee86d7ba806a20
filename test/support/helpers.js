import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Arena } from '../../build/runtime/arena.js';
import { sharedPool } from '../../build/runtime/pool.js';
import { assembleTeam } from '../../build/runtime/team.js';

export { randomVector, seededRandom } from '../../build/random.js';

export function sharedPath(name) {
  return fileURLToPath(new URL(`../../../shared/${name}`, import.meta.url));
}

/** Test options that skip a test when something is missing, unless CI forbids skips. */
export function needs(present, what) {
  if (!present && process.env.VCYCLE_NO_SKIPS) throw new Error(`${what} is missing`);
  return { skip: present ? false : `${what} is missing` };
}

export function needsShared() {
  return needs(existsSync(sharedPath('matrices')), '../shared');
}

/** Waits until the workers take jobs, so that a test on several threads really uses them. */
export async function startThreads(threads) {
  const team = await assembleTeam(threads);
  if (threads > 1) await (await sharedPool()).started();
  return team;
}

/** Runs `work({ arena, team })` and frees what it allocated. */
export async function withContext(threads, work) {
  const team = await startThreads(threads);
  return new Arena().scoped((arena) => work({ arena, team }));
}

export function norm(values) {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return largest * Math.sqrt(values.reduce((sum, value) => sum + (value / largest) ** 2, 0));
}

/** A x for CSR arrays, with none of the product's code. */
export function naiveMultiply({ indptr, indices, data }, x) {
  const product = new Float64Array(indptr.length - 1);
  for (let row = 0; row < product.length; row++) {
    for (let k = indptr[row]; k < indptr[row + 1]; k++) product[row] += data[k] * x[indices[k]];
  }
  return product;
}

/** ‖b - A x‖ / ‖b‖ for CSR arrays, with none of the product's code. */
export function naiveResidual(csr, b, x) {
  return norm(naiveMultiply(csr, x).map((value, row) => b[row] - value)) / norm(b);
}

/** Every entry agrees to `tolerance` times the largest expected one. */
export function assertClose(actual, expected, tolerance) {
  assert.equal(actual.length, expected.length);
  const bound = tolerance * expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (let i = 0; i < expected.length; i++) {
    if (!(Math.abs(actual[i] - expected[i]) <= bound)) {
      assert.fail(`entry ${i} is ${actual[i]}, expected ${expected[i]}`);
    }
  }
}

/** Dekker's split into two halves, whose products with each other are exact. */
function halves(value) {
  const spread = (2 ** 27 + 1) * value;
  const high = spread - (spread - value);
  return [high, value - high];
}

/** b - A x as if in twice the precision: exact products, and sums that keep their errors. */
export function preciseDifference({ indptr, indices, data }, b, x) {
  return Float64Array.from(b, (start, row) => {
    let [sum, lost] = [start, 0];
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      for (const entry of halves(-data[k])) {
        for (const value of halves(x[indices[k]])) {
          const term = entry * value;
          const next = sum + term;
          lost += Math.abs(sum) > Math.abs(term) ? sum - next + term : term - next + sum;
          sum = next;
        }
      }
    }
    return sum + lost;
  });
}

export function preciseResidual(csr, b, x) {
  return norm(preciseDifference(csr, b, x)) / norm(b);
}
