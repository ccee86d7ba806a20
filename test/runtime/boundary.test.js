import assert from 'node:assert/strict';
import { test } from 'node:test';
import { HeapRecord } from '../../build/runtime/arguments.js';
import { heap } from '../../build/runtime/heap.js';
import { kernels } from '../../build/runtime/kernels.js';
import { withContext } from '../support/helpers.js';

test('an array of the wrong precision is refused where the types could not tell', async () => {
  await withContext(1, ({ arena, team }) => {
    const args = { x: arena.zeros('f32', 8), y: arena.zeros('f64', 8) };
    assert.throws(() => team.run(kernels('vector', 'f32').dot, 8, 8, args), /y must hold f32/);
    assert.throws(() => args.x.as('f64'), /expected an array of f64/);
  });
});

test('a list longer than the argument area reaches every thread, and is freed', async () => {
  await withContext(2, ({ arena, team }) => {
    const count = 3000;
    const rows = [1, 2].map((value) => arena.copyOf('f64', new Array(64).fill(value)));
    const basis = Array.from({ length: count }, (_, j) => rows[j % 2]);
    const weights = arena.copyOf('f64', new Array(count).fill(1));
    const y = arena.zeros('f64', 64);
    const { used } = heap();
    team.run(kernels('vector', 'f64').addAll, 64, 4, { weights, basis, count, y });
    assert.deepEqual([...y.view()], new Array(64).fill(1.5 * count));
    assert.equal(heap().used, used);
  });
});

test('a record in the heap shows what a kernel wrote to it', async () => {
  await withContext(1, ({ arena, team }) => {
    const room = { indices: arena.zeros('i32', 4), data: arena.zeros('f64', 4), capacity: 4 };
    const buffer = new HeapRecord(arena, 'RowBuffer', { indptr: arena.zeros('i32', 4), ...room });
    buffer.set({ end: 3 });
    const labels = arena.copyOf('i32', [5, -1, 7]);
    team.run(kernels('aggregation').tentativeRows, 1, 1, { outputs: [buffer], labels });
    assert.equal(buffer.get('used'), 2);
    assert.deepEqual([...room.indices.view().subarray(0, 2)], [5, 7]);
  });
});
