// Octave's text files. Each variable is some lines of "# key: value", and then its numbers.
import { BATCH } from './binary.js';
import { DenseFiller, denseHeader, type Entries, type Header } from './entries.js';
import { isBlank, type Lines } from './lines.js';
import { MemberChoice } from './members.js';
import { describeBadNumber, parseNumber } from './numbers.js';
import { quote } from './origin.js';

const KEY = /^\s*[#%]\s*(\w+):\s*(.*)$/;
const COMMENT = /^\s*[#%]/;
const NUMERIC_TYPE = /\b(matrix|scalar|bool)$|range$/;

export function isOctaveText(head: readonly string[]): boolean {
  const keys = head.filter((line) => !isBlank(line)).map((line) => KEY.exec(line.trim())?.[1]);
  return keys.some((key, index) => key === 'name' && keys[index + 1] === 'type');
}

/** The fields of a struct count as variables of their own. */
export async function readOctaveText(lines: Lines, request: Entries): Promise<Entries> {
  const choice = new MemberChoice(request);
  const numbers = new NumberScanner(lines);
  for (let keys = await numbers.nextVariable(); keys; keys = await numbers.nextVariable()) {
    const variable = keys;
    const [name = '', type = ''] = [variable.get('name'), variable.get('type')];
    const isEmpty = variable.get('rows') === '0' || variable.get('columns') === '0';
    const hasPages = Number(variable.get('ndims')) > 2;
    if (!NUMERIC_TYPE.test(type) || type.includes('permutation') || isEmpty || hasPages) continue;
    if (name === '<cell-element>') continue;
    await choice.offer(name, async (entries) => {
      await readVariable(numbers, variable, entries);
      await numbers.checkEnd();
    });
  }
  return choice.finish();
}

/** Reads a variable's numbers however they are spread over lines. `(1,2)` is two of them. */
class NumberScanner {
  /** The line that was read last, if it is still to be used. */
  private held?: string;
  private words: string[] = [];
  private used = 0;

  constructor(readonly lines: Lines) {}

  /** Moves to the next variable, and returns its keys. */
  async nextVariable(): Promise<Map<string, string> | undefined> {
    this.used = this.words.length;
    let keys: Map<string, string> | undefined;
    for (let line = await this.nextLine(); line !== undefined; line = await this.nextLine()) {
      const [, key, value] = KEY.exec(line) ?? [];
      if (keys && (key === 'name' || !COMMENT.test(line))) {
        this.held = line;
        break;
      }
      if (key === 'name') keys = new Map();
      if (key) keys?.set(key, value);
    }
    return keys;
  }

  async read(count: number): Promise<Float64Array> {
    const values = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      if (this.used === this.words.length && !(await this.nextWords())) {
        throw this.lines.error(
          'the variable has fewer numbers than it declares; it may be cut off',
        );
      }
      const word = this.words[this.used++];
      values[k] = parseNumber(word);
      if (!Number.isFinite(values[k])) throw this.lines.error(describeBadNumber(word));
    }
    return values;
  }

  async checkEnd(): Promise<void> {
    if (this.used === this.words.length && !(await this.nextWords())) return;
    const word = quote(this.words[this.used]);
    throw this.lines.error(`the variable is complete, but the file goes on with ${word}`);
  }

  private async nextWords(): Promise<boolean> {
    const line = await this.nextLine();
    if (line === undefined || COMMENT.test(line)) {
      this.held = line;
      return false;
    }
    this.words = line.includes('(') ? (line.match(/[^\s(),]+/g) ?? ['']) : line.trim().split(/\s+/);
    this.used = 0;
    return true;
  }

  private async nextLine(): Promise<string | undefined> {
    let line = this.held ?? (await this.lines.next());
    this.held = undefined;
    while (line !== undefined && isBlank(line)) line = await this.lines.next();
    return line;
  }
}

async function readVariable(
  numbers: NumberScanner,
  keys: ReadonlyMap<string, string>,
  entries: Entries,
): Promise<void> {
  const type = keys.get('type') ?? '';
  if (type.endsWith('range')) {
    throw numbers.lines.error('the variable is a range, not its values; save [ ] around it');
  }
  const complex = type.includes('complex');
  // With "ndims", the size is the first line of numbers, and the values go by columns.
  const byColumns = keys.has('ndims');
  const declared = (key: string) => parseNumber(keys.get(key) ?? '1');
  const [rows, columns] = byColumns ? await numbers.read(2) : ['rows', 'columns'].map(declared);
  const count = type.includes('diagonal') ? Math.min(rows, columns) : declared('nnz');
  if (![rows, columns, count].every((size) => Number.isInteger(size) && size >= 0)) {
    throw numbers.lines.error('the rows, columns and nnz of a variable must be whole numbers');
  }
  if (/sparse|diagonal/.test(type)) {
    const header: Header = { rows, columns, count, symmetry: 'general', dense: false, complex };
    return readSparse(numbers, header, type.includes('sparse'), entries);
  }
  const header = denseHeader(rows, columns, complex);
  entries.begin(header);
  const filler = new DenseFiller(entries, header, !byColumns);
  for (let left = header.count * entries.parts.length; left > 0; left -= BATCH) {
    filler.add(await numbers.read(Math.min(left, BATCH)));
  }
}

/** Without indices, the entries lie on the diagonal. */
async function readSparse(
  numbers: NumberScanner,
  header: Header,
  hasIndices: boolean,
  entries: Entries,
): Promise<void> {
  entries.begin(header);
  const parts = entries.parts.length;
  for (let first = 0; first < header.count; first += BATCH) {
    const length = Math.min(BATCH, header.count - first);
    const [rows, columns] = [new Int32Array(length), new Int32Array(length)];
    const values = new Float64Array(parts * length);
    for (let k = 0; k < length; k++) {
      const entry = await numbers.read(hasIndices ? parts + 2 : parts);
      const [row, column] = hasIndices ? entry : [first + k + 1, first + k + 1];
      rows[k] = row - 1;
      columns[k] = column - 1;
      const isWhole = rows[k] === row - 1 && columns[k] === column - 1;
      if (!isWhole || row < 1 || row > header.rows || column < 1 || column > header.columns) {
        const size = `${header.rows}×${header.columns}`;
        throw numbers.lines.error(`entry (${row}, ${column}) is outside the ${size} matrix`);
      }
      values.set(entry.subarray(-parts), parts * k);
    }
    entries.addInterleaved(rows, columns, values);
  }
}
