// Tridiagonal systems along the lines of one axis. The unknowns of a line alternate between two
// planes. Many lines advance together, which makes SIMD vectors of them or at least hides the latency.
import { at, get, lanes, set } from '../../../common/access';
import { Real } from '../../../common/real';
import { Span } from '../../../common/span';
import { add, mul } from './simd';

/** What the unknowns at the even or at the odd positions of the lines have. */
@unmanaged
class LineHalf {
  /** The couplings to the unknowns before and after. */
  lower: Span<Real>;
  upper: Span<Real>;
  inversePivot: Span<Real>;
  x: Span<Real>;
}

/** Sheets of `count` lines each, which are cut into bundles. Strides are in cells. */
@unmanaged
class Lines {
  even: LineHalf;
  odd: LineHalf;
  length: i32;
  stride: i32;
  count: i32;
  lineStride: i32;
  sheetStride: i32;
  bundle: i32;
}

const FACTOR = 0;
const FORWARD = 1;
const BACKWARD = 2;

/** One position of `count` lines, from the position that the sweep has just left. */
// @inline
function advance(lines: Lines, work: i32, position: i32, first: i32, count: i32): void {
  const from = work === BACKWARD ? position + 1 : position - 1;
  const own = position & 1 ? lines.odd : lines.even;
  const other = position & 1 ? lines.even : lines.odd;
  const { stride, lineStride } = lines;
  const cell = first + (position >> 1) * stride;
  const otherCell = first + (from >> 1) * stride;
  const coupling = (work === BACKWARD ? own.upper : own.lower).address(cell);
  const inverse = own.inversePivot.address(cell);
  const x = own.x.address(cell);
  const known = other.x.address(otherCell);
  const knownUpper = other.upper.address(otherCell);
  let i = 0;
  for (; work !== FACTOR && lineStride === 1 && i + lanes<Real>() <= count; i += lanes<Real>()) {
    const flow = mul(v128.load(at<Real>(coupling, i)), v128.load(at<Real>(known, i)));
    const factor = v128.load(at<Real>(inverse, i));
    const value = v128.load(at<Real>(x, i));
    const next = work === FORWARD ? mul(add(value, flow), factor) : add(value, mul(flow, factor));
    v128.store(at<Real>(x, i), next);
  }
  for (const end = count * lineStride; i < end; i += lineStride) {
    const flow = get<Real>(coupling, i) * get<Real>(known, i);
    const value = get<Real>(x, i);
    if (work === FORWARD) set<Real>(x, i, (value + flow) * get<Real>(inverse, i));
    else if (work === BACKWARD) set<Real>(x, i, value + flow * get<Real>(inverse, i));
    else if (flow !== 0)
      set<Real>(x, i, value + flow / (get<Real>(known, i) + get<Real>(knownUpper, i)));
  }
}

// @inline
function sweep(lines: Lines, work: i32, index: i32): void {
  const { length, bundle } = lines;
  const bundles = (lines.count + bundle - 1) / bundle;
  const line = (index % bundles) * bundle;
  const first = (index / bundles) * lines.sheetStride + line * lines.lineStride;
  const count = min(bundle, lines.count - line);
  if (work === BACKWARD) {
    for (let p = length - 2; p >= 0; p--) advance(lines, work, p, first, count);
    return;
  }
  const { x, inversePivot } = lines.even;
  for (let i = 0, cell = first; work === FORWARD && i < count; i++, cell += lines.lineStride) {
    x[cell] = x[cell] * inversePivot[cell];
  }
  for (let p = 1; p < length; p++) advance(lines, work, p, first, count);
}

/**
 * x holds what each diagonal has beyond the two couplings along its line, and becomes what each
 * pivot has beyond `upper`. Nothing cancels in that, however weak the other couplings are.
 */
export function factorLines(begin: i32, end: i32, lines: Lines): void {
  for (let index = begin; index < end; index++) sweep(lines, FACTOR, index);
}

/** x holds the right-hand sides, and becomes the solutions. The range counts bundles. */
export function solveLines(begin: i32, end: i32, lines: Lines): void {
  for (let index = begin; index < end; index++) {
    sweep(lines, FORWARD, index);
    sweep(lines, BACKWARD, index);
  }
}
