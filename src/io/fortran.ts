// Numbers that were written under a Fortran format.
import type { FortranField, FortranFormat } from './fortran-format.js';
import type { Lines } from './lines.js';
import { describeBadNumber, digitPattern, parseNumber } from './numbers.js';
import { counted, quote } from './origin.js';

/** Old compilers write a blank for the plus sign of an exponent. */
const BLANK_SIGN = /(?<=[\d.][ED]) (?=\d)/gi;
/** Between two numbers that touch, a sign follows an exponent's digits or comes before a point. */
const BOUNDARY = /\s+|(?<=\d)(?=[+-]\d*\.)/;
/** Punched cards kept the columns from here on for a serial number. */
const CARD_COLUMNS = 72;

/** Reads `count` numbers from as many lines as they take, and calls `visit` with each. */
export async function readNumbers(
  lines: Lines,
  format: FortranFormat,
  count: number,
  what: string,
  visit: (value: number, index: number) => void,
): Promise<void> {
  let previous = '';
  for (let index = 0; index < count; ) {
    const line = (await lines.next())?.replace(BLANK_SIGN, '+');
    if (line === undefined) {
      throw lines.error(`the file ends after ${index} of ${count} ${what}; it may be cut off`);
    }
    if (line === '') continue;
    const fields = index === 0 ? format.firstLine : format.laterLines;
    const needed = Math.min(fields.length, count - index);
    const texts = splitLine(line, fields, needed);
    if (!texts) {
      const expected = `${counted(needed, 'number')} in the format ${format.text}`;
      throw lines.error(`expected ${expected}, found ${quote(line.trim())}`);
    }
    if (lines.isUnterminated && isCutShort(line, fields, [previous, ...texts])) {
      throw lines.error(
        `the file ends inside the number ${quote(texts[texts.length - 1])}; it may be cut off`,
      );
    }
    for (let k = 0; k < needed; k++) visit(parseField(lines, texts[k], fields[k], format), index++);
    if (texts.slice(needed).some((text) => parseNumber(text) !== 0)) {
      lines.origin.warn(`the line goes on after the last of the ${count} ${what}`, lines.number);
    }
    previous = texts[needed - 1];
  }
}

/**
 * At least `needed` numbers: the last line may be padded with more. Fields may touch, and some
 * writers miss their declared width, so blanks and signs decide where they can.
 */
function splitLine(
  line: string,
  fields: readonly FortranField[],
  needed: number,
): string[] | undefined {
  const words = line.trimStart().split(BOUNDARY);
  const { end } = fields[fields.length - 1];
  const hasSerial = line.length > CARD_COLUMNS && line.slice(end, CARD_COLUMNS).trim() === '';
  if (words.length === needed && !(hasSerial && end <= CARD_COLUMNS)) return words;
  const cells = fields.map((field) => line.slice(field.start, field.end).trim());
  while (cells.at(-1) === '') cells.pop();
  const fits = cells.length >= needed && cells.every((cell) => /^\S+$/.test(cell));
  if (fits && (line.length <= end || hasSerial)) return cells;
  return words.length >= needed && words.length <= fields.length ? words : undefined;
}

/** Whether the last of `texts` stops short of its field, though the one before it fills its own. */
function isCutShort(line: string, fields: readonly FortranField[], texts: string[]): boolean {
  const [before, last] = texts.slice(-2);
  const [fieldBefore, field] = [fields[texts.length - 3], fields[texts.length - 2]];
  if (line.length >= field.end) return false;
  const [full, found] = [before, last].map(digitPattern);
  if (/[ed]/i.test(full)) return found !== full && full.startsWith(found);
  return !fieldBefore || line.slice(0, fieldBefore.end).endsWith(before);
}

function parseField(
  lines: Lines,
  text: string,
  { decimals, scale }: FortranField,
  format: FortranFormat,
): number {
  const isScaled = scale !== 0 && /^[+-]?[\d.]+$/.test(text);
  let value = parseNumber(isScaled ? `${text}e${-scale}` : text);
  // Under a format, the letter may be left out before any signed exponent.
  if (Number.isNaN(value)) value = parseNumber(text.replace(/(?<=\.\d*)(?=[+-]\d+$)/, 'e'));
  if (!Number.isFinite(value)) throw lines.error(describeBadNumber(text));
  if (decimals > 0 && value !== 0 && !text.includes('.')) {
    throw lines.error(
      `${quote(text)} has no decimal point, so Fortran would read it under ${format.text} as ` +
        `10^${decimals} times smaller than other programs do; write the point`,
    );
  }
  return value;
}
