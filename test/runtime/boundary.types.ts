// Never run: the type checker fails if any of these mistakes compiles.
import type { Arena } from '../../src/runtime/arena.js';
import { HeapRecord } from '../../src/runtime/arguments.js';
import { kernels } from '../../src/runtime/kernels.js';
import type { Team } from '../../src/runtime/team.js';
import type { HeapCsr } from '../../src/sparse/csr.js';

export function mistakes(arena: Arena, team: Team, A: HeapCsr): void {
  const [singles, doubles] = [arena.zeros('f32', 8), arena.zeros('f64', 8)];
  const { addWide } = kernels('vector', 'f32');
  team.run(addWide, 8, 8, { a: 0.5, x: singles, y: doubles });
  // @ts-expect-error A factor and an array are swapped.
  team.run(addWide, 8, 8, { a: singles, x: 0.5, y: doubles });
  // @ts-expect-error The two precisions are swapped.
  team.run(addWide, 8, 8, { a: 0.5, x: doubles, y: singles });
  // @ts-expect-error A bare address is no array.
  team.run(addWide, 8, 8, { a: 0.5, x: singles.pointer, y: doubles });
  // @ts-expect-error An argument is missing.
  team.run(addWide, 8, 8, { x: singles, y: doubles });
  // @ts-expect-error Arguments go by name, so a count cannot take a factor's place.
  team.run(addWide, 8, 8, [0.5, singles, doubles]);

  const { countColumns } = kernels('algebra');
  const counters = arena.zeros('i32', 8);
  team.run(countColumns, 8, 8, { grain: 8, A, counters });
  const swapped = { ...A, indices: A.data, data: A.indices };
  // @ts-expect-error Two fields of a record are swapped.
  team.run(countColumns, 8, 8, { grain: 8, A: swapped, counters });
  const buffer = new HeapRecord(arena, 'RowBuffer', { indptr: counters });
  // @ts-expect-error One record is not another.
  team.run(countColumns, 8, 8, { grain: 8, A: buffer, counters });
}
