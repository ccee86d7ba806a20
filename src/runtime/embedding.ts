// How the build puts WebAssembly in the source.

interface EmbeddedBinary {
  /**
   * A character for each byte. Base64 spells a run of bytes in three ways, by where it starts, and so
   * gzips to half as much again.
   */
  readonly text: string;
  /** The byte that says whether the imported memory is shared. */
  readonly sharedFlagAt: number;
}

/** A folder of kernels/: one binary for any precision, or one for each. */
export interface EmbeddedModule extends Partial<Record<'any' | 'f32' | 'f64', EmbeddedBinary>> {
  /** Its kernels' parameters, in the order of its exports. A # stands for a range. */
  readonly signatures: readonly string[];
}
