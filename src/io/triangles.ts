import type { Header } from './entries.js';
import type { Lines } from './lines.js';

const BELOW = 0;
const DIAGONAL = 1;
const ABOVE = 2;
/** An imaginary part this much smaller than the real one may be a rounding error. */
const ROUNDING = 1e-12;
const NAMES = ['below', 'on', 'above'];

/** Checks that the triangles that a file stores agree with the symmetry that it declares. */
export class Triangles {
  /** By side of the diagonal, the first line with an entry there. */
  private readonly firstLines = [0, 0, 0];

  constructor(
    private readonly lines: Lines,
    private readonly header: Header,
  ) {}

  /** A bit for each side (below, on, above) whose further entries need no `note`. */
  get settled(): number {
    return this.firstLines.reduce((bits, line, side) => (line ? bits | (1 << side) : bits), 0);
  }

  /** Takes the 0-based place of an entry on the last line. */
  note(row: number, column: number): void {
    const side = Math.sign(column - row) + 1;
    if (this.firstLines[side]) return;
    const opposite = this.firstLines[ABOVE - side];
    const { symmetry } = this.header;
    if (symmetry !== 'general' && opposite) {
      throw this.lines.error(
        `entry (${row + 1}, ${column + 1}) is ${NAMES[side]} the diagonal and line ${opposite} has ` +
          `one ${NAMES[ABOVE - side]} it, but a ${symmetry} file stores one triangle; ` +
          'if this one lists every entry, declare it general',
      );
    }
    const checksValue = symmetry === 'skew-symmetric' || symmetry === 'hermitian';
    if (side !== DIAGONAL || !checksValue) this.firstLines[side] = this.lines.number;
  }

  /** Takes the value of an entry on the diagonal. */
  checkDiagonal(re: number, im = 0): void {
    const { symmetry } = this.header;
    if (symmetry === 'skew-symmetric' && (re !== 0 || im !== 0)) {
      throw this.lines.error(
        `a skew-symmetric matrix has a zero diagonal, but this entry is ${re || im}`,
      );
    }
    if (symmetry === 'hermitian' && Math.abs(im) > ROUNDING * Math.abs(re)) {
      throw this.lines.error(
        `a Hermitian matrix has a real diagonal, but this entry has the imaginary part ${im}`,
      );
    }
  }

  /** Warns of what may be half of a symmetric matrix. */
  finish(): void {
    const { rows, columns, symmetry } = this.header;
    const hasBelow = this.firstLines[BELOW] > 0;
    if (symmetry !== 'general' || rows !== columns || hasBelow === this.firstLines[ABOVE] > 0)
      return;
    this.lines.origin.warn(triangularWarning(hasBelow, 'declare it symmetric'));
  }
}

export function triangularWarning(isLower: boolean, remedy: string): string {
  return (
    `the matrix has no entry ${NAMES[isLower ? ABOVE : BELOW]} the diagonal, and is read as ` +
    `triangular; if the file holds half of a symmetric matrix, ${remedy}`
  );
}
