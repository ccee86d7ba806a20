// The product of one slice with a vector: the one definition that every sparse kernel inlines.

import { at, gatherPair, get, getWide } from './access';
import { NARROW, RUN, WIDE } from './slices';
import { Ints, Span } from './span';

/**
 * Four sums in f64 fill two SIMD vectors, and a function returns one. It returns rows 0 and 1, and
 * leaves rows 2 and 3 here. Each thread has its own instance, and so its own copy.
 */
export let lastPair = f64x2.splat(0);

// @inline
function gatherQuad(x: usize, a: i32, b: i32, c: i32, d: i32): v128 {
  let quad = v128.load32_zero(at<f32>(x, a));
  quad = v128.load32_lane(at<f32>(x, b), quad, 1);
  quad = v128.load32_lane(at<f32>(x, c), quad, 2);
  return v128.load32_lane(at<f32>(x, d), quad, 3);
}

/** The column of one lane of a quad. The offset is a constant, so it costs no instruction. */
// @inline
function columnOf<Index>(columns: usize, lane: i32): i32 {
  if (lane === 0) return <i32>load<Index>(columns);
  if (lane === 1) return <i32>load<Index>(columns, sizeof<Index>());
  if (lane === 2) return <i32>load<Index>(columns, 2 * sizeof<Index>());
  return <i32>load<Index>(columns, 3 * sizeof<Index>());
}

/** Sums the quads from `value` up to `end`. With `run`, each has one index and not four. */
// @inline
function sumQuads<Value, X, Sum, Index>(
  run: bool,
  backward: bool,
  value: usize,
  end: usize,
  columns: usize,
  x: usize,
): v128 {
  let low = f64x2.splat(0);
  let high = low;
  const quads = <i32>((end - value) / (4 * sizeof<Value>()));
  const indexStep = (run ? 1 : 4) * <i32>sizeof<Index>();
  const first = value;
  if (backward) {
    columns += <usize>(quads * indexStep);
    value = end;
  }
  while (value !== (backward ? first : end)) {
    if (backward) {
      value -= 4 * sizeof<Value>();
      columns -= <usize>indexStep;
    }
    const a = columnOf<Index>(columns, 0);
    if (sizeof<Sum>() === 4) {
      const quad = run
        ? v128.load(at<X>(x, a))
        : gatherQuad(
            x,
            a,
            columnOf<Index>(columns, 1),
            columnOf<Index>(columns, 2),
            columnOf<Index>(columns, 3),
          );
      low = f32x4.add(low, f32x4.mul(v128.load(value), quad));
    } else {
      const front = run ? getWide<X>(x, a) : gatherPair<X>(x, a, columnOf<Index>(columns, 1));
      const back = run
        ? getWide<X>(x, a + 2)
        : gatherPair<X>(x, columnOf<Index>(columns, 2), columnOf<Index>(columns, 3));
      low = f64x2.add(low, f64x2.mul(getWide<Value>(value, 0), front));
      high = f64x2.add(high, f64x2.mul(getWide<Value>(value, 2), back));
    }
    if (!backward) {
      value += 4 * sizeof<Value>();
      columns += <usize>indexStep;
    }
  }
  if (sizeof<Sum>() === 8) lastPair = high;
  return low;
}

// @inline
function sumRagged<Value, X, Sum>(value: usize, lengths: usize, x: usize): v128 {
  let low = f64x2.splat(0);
  let high = low;
  for (let lane = 0, k = 0; lane < 4; lane++) {
    let sum = 0.0;
    for (const end = k + get<i32>(lengths, lane); k < end; k++) {
      sum += <f64>get<Value>(value, k) * <f64>get<X>(x, get<i32>(lengths, 4 + k));
    }
    low = v128.shuffle<f64>(low, high, 1, 2);
    high = v128.shuffle<f64>(high, f64x2.splat(sum), 1, 2);
  }
  if (sizeof<Sum>() === 4) {
    return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
  }
  lastPair = high;
  return low;
}

/**
 * The four rows of a slice times x, summed in `Sum`. An f32 sum needs f32 values and x. A kernel
 * that takes its slices from last to first passes a constant `backward`, so that it reads one
 * falling stream: rising runs inside it defeat the prefetcher, and doubled the time of long rows.
 */
// @inline
export function sliceProduct<Value, X, Sum>(
  table: Ints,
  columns: Ints,
  values: Span<Value>,
  slice: i32,
  vector: Span<X>,
  backward: bool = false,
): v128 {
  const x = vector.start;
  const entry = at<u64>(table.start, slice);
  const value = values.address(load<i32>(entry) << 2);
  const end = values.address(load<i32>(entry, 8) << 2);
  const place = load<u32>(entry, 4);
  const kind = <i32>(place & 3);
  const words = columns.start + <usize>(place & ~3);
  if (kind === RUN) return sumQuads<Value, X, Sum, i32>(true, backward, value, end, words, x);
  if (kind === NARROW) {
    return sumQuads<Value, X, Sum, u16>(
      false,
      backward,
      value,
      end,
      words + 4,
      at<X>(x, load<i32>(words)),
    );
  }
  if (kind === WIDE) return sumQuads<Value, X, Sum, i32>(false, backward, value, end, words, x);
  return sumRagged<Value, X, Sum>(value, words, x);
}

/** The same for a split matrix, whose upper part starts at slice `upper`, without its diagonal. */
// @inline
export function splitProduct<Value, X, Sum>(
  table: Ints,
  columns: Ints,
  values: Span<Value>,
  upper: i32,
  slice: i32,
  x: Span<X>,
  backward: bool = false,
): v128 {
  const low = sliceProduct<Value, X, Sum>(table, columns, values, slice, x, backward);
  const high = lastPair;
  const rest = sliceProduct<Value, X, Sum>(table, columns, values, upper + slice, x, backward);
  if (sizeof<Sum>() === 8) lastPair = f64x2.add(high, lastPair);
  return v128.add<Sum>(low, rest);
}
