import { terms } from '../terms.js';
import type { Entries, Header, Symmetry } from './entries.js';
import { isBlank, type Lines } from './lines.js';
import { parseNumber } from './numbers.js';
import { quote } from './origin.js';

export interface MatrixMarketHeader extends Header {
  /** How many indices start each line: none in an array, and one in a coordinate vector. */
  readonly indices: number;
  readonly hasValue: boolean;
}

const BANNER = /^%+\s*MatrixMarket\s/i;
/** Also a misspelt banner, which must be refused rather than skipped as a comment. */
const LIKE_BANNER = /^%+\s*MatrixMarket\b|^\S*\s*(matrix|vector)\s+(coordinate|array)\s/i;
const EXAMPLE = '"%%MatrixMarket matrix coordinate real general"';
const WORDS = {
  object: ['matrix', 'vector'],
  format: ['coordinate', 'array'],
  field: ['real', 'double', 'integer', 'unsigned-integer', 'pattern', 'complex'],
  symmetry: ['general', 'symmetric', 'skew-symmetric', 'hermitian'],
};
const MOST_COMMENTS = 100;

/** Whether a file that starts with these lines is meant to be Matrix Market. */
export function isMatrixMarket(head: readonly string[]): boolean {
  return head.some((line) => LIKE_BANNER.test(line.trim()));
}

export function isComment(line: string): boolean {
  return line.startsWith('%') || line.startsWith('#');
}

/** Reads up to the size line, and keeps the first comments. */
export async function readHeader(
  lines: Lines,
  { comments, wanted }: Entries,
): Promise<MatrixMarketHeader> {
  let words: string[] | undefined;
  for (let line = await lines.next(); line !== undefined; line = await lines.next()) {
    const text = line.trim();
    if (!words && LIKE_BANNER.test(text)) {
      words = parseBanner(lines, text);
      if (words[2] === 'complex' && !wanted.complex) {
        throw lines.error(`the values are complex; ${terms.forComplexFile}`);
      }
    } else if (isComment(text)) {
      if (comments.length < MOST_COMMENTS) comments.push(text.replace(/^[%#]+ ?/, ''));
    } else if (!isBlank(text)) {
      if (words) return parseSize(lines, text, words);
      throw lines.error(`expected a banner such as ${EXAMPLE}, found ${quote(text)}`);
    }
  }
  throw lines.error('the file ends before the line that gives the size');
}

function parseBanner(lines: Lines, text: string): string[] {
  const words = text.replace(BANNER, '').trim().toLowerCase().split(/\s+/);
  if (!BANNER.test(text) || words.length !== 4) {
    throw lines.error(`expected a banner such as ${EXAMPLE}, found ${quote(text)}`);
  }
  Object.entries(WORDS).forEach(([name, choices], index) => {
    if (choices.includes(words[index])) return;
    throw lines.error(
      `the ${name} is ${quote(words[index])}; the choices are ${choices.join(', ')}`,
    );
  });
  if (words[1] === 'array' && words[2] === 'pattern') {
    throw lines.error('an array cannot be a pattern; the format must be coordinate');
  }
  return words;
}

function parseSize(lines: Lines, text: string, words: string[]): MatrixMarketHeader {
  const [object, format, field] = words;
  const symmetry = words[3] as Symmetry;
  const dense = format === 'array';
  const axes = object === 'matrix' ? ['rows', 'columns'] : ['rows'];
  const names = dense ? axes : [...axes, 'entries'];
  const sizes = fieldsOf(text).map(parseNumber);
  if (
    sizes.length !== names.length ||
    !sizes.every((size) => Number.isInteger(size) && size >= 0)
  ) {
    throw lines.error(`expected the size as "${names.join(' ')}", found ${quote(text)}`);
  }
  const rows = sizes[0];
  const columns = object === 'matrix' ? sizes[1] : 1;
  const denseCount = {
    general: rows * columns,
    symmetric: (rows * (rows + 1)) / 2,
    hermitian: (rows * (rows + 1)) / 2,
    'skew-symmetric': (rows * (rows - 1)) / 2,
  }[symmetry];
  return {
    rows,
    columns,
    count: dense ? denseCount : sizes[axes.length],
    symmetry,
    dense,
    line: lines.number,
    indices: dense ? 0 : axes.length,
    hasValue: field !== 'pattern',
    complex: field === 'complex',
  };
}

/** The words of a trimmed line, up to a comment. */
export function fieldsOf(text: string): string[] {
  const fields = text.split(/\s+/);
  const comment = fields.findIndex(isComment);
  return comment < 0 ? fields : fields.slice(0, comment);
}
