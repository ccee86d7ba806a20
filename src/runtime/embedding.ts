// How binaries lie in the source. Base64 spells a run of bytes in three ways, by where it starts, and
// so compresses to half as much again. Here the commonest bytes are one character, and the rest two.

interface EmbeddedBinary {
  readonly text: string;
  /** The byte that says whether the imported memory is shared. */
  readonly sharedFlagAt: number;
}

/** A folder of kernels/: one binary for any precision, or one for each. */
export interface EmbeddedModule extends Partial<Record<'any' | 'f32' | 'f64', EmbeddedBinary>> {
  /** Its kernels' parameters, in the order of its exports. A # stands for a range. */
  readonly signatures: readonly string[];
}

/** A digit is one of the characters from `(` to `~`. Before it, `#` or `%` adds one or two rounds. */
const ZERO = 40;
const DIGITS = 87;
const HASH = 35 - ZERO;
const ROUNDS = ['', '#', '%'];

/** All byte values, from the commonest to the rarest. */
export function byFrequency(binaries: readonly Uint8Array[]): number[] {
  const counts = new Array<number>(256).fill(0);
  for (const binary of binaries) for (const byte of binary) counts[byte]++;
  return [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
}

export function encodeBinary(binary: Uint8Array, order: readonly number[]): string {
  const spellings: string[] = [];
  order.forEach((byte, rank) => {
    spellings[byte] =
      ROUNDS[Math.floor(rank / DIGITS)] + String.fromCharCode(ZERO + (rank % DIGITS));
  });
  return Array.from(binary, (byte) => spellings[byte]).join('');
}

export function decodeBinary(text: string, order: readonly number[]): Uint8Array<ArrayBuffer> {
  const { length } = text;
  const bytes = new Uint8Array(length);
  let count = 0;
  for (let i = 0; i < length; i++) {
    let rank = text.charCodeAt(i) - ZERO;
    if (rank < 0) rank = (rank === HASH ? DIGITS : 2 * DIGITS) + text.charCodeAt(++i) - ZERO;
    bytes[count++] = order[rank];
  }
  return bytes.subarray(0, count);
}
