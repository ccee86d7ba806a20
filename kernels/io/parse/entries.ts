// The fast path of the Matrix Market reader. It takes the lines that are plainly right, and stops
// at any other, which TypeScript then reads or refuses.
import { Doubles, Ints, Span } from '../../common/span';
import { eightDigits, leadingDigits, nearestDouble } from './decimal';

const NEWLINE = 0x0a;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
/** Below these, one more digit or eight more still make at most 19. */
const ROOM_FOR_ONE: u64 = 1_000_000_000_000_000_000;
const ROOM_FOR_EIGHT: u64 = 100_000_000_000;

/** The next byte to read. */
let cursor: usize = 0;

// @inline
function digitAt(address: usize): u32 {
  return <u32>load<u8>(address) - 0x30;
}

// @inline
function isBlank(byte: u8): bool {
  return byte === 0x20 || byte === 0x09 || byte === 0x0d;
}

// @inline
function skipBlanks(): void {
  let at = cursor;
  while (isBlank(load<u8>(at))) at++;
  cursor = at;
}

/** Passes a sign, if there is one. Returns whether it is a minus. */
// @inline
function readSign(): bool {
  const byte = load<u8>(cursor);
  cursor += <usize>(byte === MINUS) | <usize>(byte === PLUS);
  return byte === MINUS;
}

/** Up to eight digits as a number, or -1 if there is none. */
// @inline
function readWhole(): i32 {
  const word = load<u64>(cursor);
  const count = leadingDigits(word);
  cursor += <usize>count;
  return count > 0 ? <i32>eightDigits(word << (64 - 8 * count)) : -1;
}

/** A 1-based index of up to nine digits and the blanks after it, as a 0-based one; negative for anything else. */
// @inline
function readIndex(): i32 {
  let index = readWhole();
  if (load<u8>(cursor) > 0x20) {
    if (digitAt(cursor) > 9 || load<u8>(cursor + 1) > 0x20) return -1;
    index = index * 10 + digitAt(cursor++);
  }
  skipBlanks();
  return index - 1;
}

/** A decimal number, correctly rounded, or NaN. */
// @inline
function readValue(powers: usize): f64 {
  const negative = readSign();
  const start = cursor;
  let at = start;
  let digits: u64 = 0;
  for (let digit = digitAt(at); digit < 10; digit = digitAt(++at)) {
    if (digits >= ROOM_FOR_ONE) return NaN;
    digits = digits * 10 + digit;
  }
  let power = 0;
  let truncated = false;
  if (load<u8>(at) === POINT) {
    const fraction = ++at;
    for (; digits < ROOM_FOR_EIGHT && leadingDigits(load<u64>(at)) === 8; at += 8) {
      digits = digits * 100_000_000 + eightDigits(load<u64>(at));
    }
    for (; digits < ROOM_FOR_ONE && digitAt(at) < 10; at++) digits = digits * 10 + digitAt(at);
    power = <i32>(fraction - at);
    for (; digitAt(at) < 10; at++) truncated = true;
    if (at === start + 1) return NaN;
  }
  if (at === start) return NaN;
  cursor = at;
  // D, E, d and e differ only in these two bits.
  if ((load<u8>(at) | 0x21) === 0x65) {
    cursor++;
    const below = readSign();
    const exponent = readWhole();
    if (exponent < 0) return NaN;
    power += below ? -exponent : exponent;
  }
  const isWhole = power === 0 && digits < ROOM_FOR_EIGHT;
  const value = isWhole ? <f64>(<i64>digits) : nearestDouble(digits, power, truncated, powers);
  return negative ? -value : value;
}

/** What the lines of a file may hold. */
@unmanaged
class LineFormat {
  /** From 0 to 2. */
  indices: i32;
  hasValue: bool;
  rows: i32;
  columns: i32;
  /** The entries that it takes: bit 0 is below the diagonal, bit 1 on it, bit 2 above. */
  sides: i32;
}

/** Entries, with room for `most`. */
@unmanaged
class EntryBatch {
  most: i32;
  rows: Ints;
  columns: Ints;
  values: Doubles;
}

/**
 * Appends the entries from `text[progress[0]]` up to `text[length]`, where a line ends. `progress`
 * holds the bytes, the lines and the entries read so far.
 */
export function scanEntries(
  text: Span<u8>,
  length: i32,
  format: LineFormat,
  powers: Span<u8>,
  batch: EntryBatch,
  progress: Ints,
): void {
  const { indices, hasValue, rows: rowCount, columns: columnCount, sides } = format;
  const { most, rows, columns, values } = batch;
  const end = text.address(length);
  let line = text.address(progress[0]);
  let lines = progress[1];
  let count = progress[2];
  for (; line < end; line = cursor + 1, lines++) {
    cursor = line;
    skipBlanks();
    if (load<u8>(cursor) === NEWLINE) continue;
    const row = indices > 0 ? readIndex() : 0;
    const column = indices > 1 ? readIndex() : 0;
    if (<u32>row >= <u32>rowCount || <u32>column >= <u32>columnCount) break;
    const side = <i32>(column >= row) + <i32>(column > row);
    if (((sides >> side) & 1) === 0 || count === most) break;
    const value = hasValue ? readValue(powers.start) : 1;
    skipBlanks();
    if (isNaN(value) || load<u8>(cursor) !== NEWLINE) break;
    rows[count] = row;
    columns[count] = column;
    values[count++] = value;
  }
  progress[0] = <i32>(line - text.start);
  progress[1] = lines;
  progress[2] = count;
}
