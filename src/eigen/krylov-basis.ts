// A block Lanczos basis with thick restarts (Wu and Simon, 2000), kept fully M-orthogonal.
import { symmetricEigen } from '../dense/symmetric.js';
import type { Doubles, Pencil } from './pencil.js';
import type { ShiftInvert } from './shift-invert.js';

export interface RitzPair {
  /** Of the inverted operator. */
  readonly theta: number;
  /** Of the pencil. */
  readonly value: number;
  readonly weights: Float64Array;
  /** The residual under the inverted operator, in the vectors that it has not been applied to. */
  readonly tail: number[];
  /** The norm of that, over |θ|. */
  readonly error: number;
}

export class KrylovBasis {
  private vectors: Doubles[] = [];
  /** The image of each of the first vectors, in the basis. The others are the next block. */
  private images: number[][] = [];

  constructor(
    private readonly pencil: Pencil,
    private readonly operator: ShiftInvert,
  ) {}

  get length(): number {
    return this.images.length;
  }

  /** Whether it spans all that the operator can reach. */
  get isComplete(): boolean {
    return this.vectors.length === this.images.length;
  }

  /** Widens the next block by random vectors. */
  addRandom(count: number): void {
    const { pencil, vectors } = this;
    const starts: Doubles[] = [...vectors];
    for (let k = 0; k < count; k++) pencil.extend(starts, pencil.random());
    const added = starts.slice(vectors.length);
    // The operator clears what a singular M cannot see.
    for (const image of this.operator.apply(added)) pencil.extend(vectors, image);
    pencil.giveBack(added);
  }

  step(): void {
    const { vectors, images } = this;
    const block = vectors.slice(images.length);
    for (const [k, image] of this.operator.apply(block).entries()) {
      images.push(this.pencil.extend(vectors, image, 2 * block.length + k));
    }
    const lost = block.length - (vectors.length - images.length);
    if (lost > 0) this.addRandom(lost);
  }

  ritzPairs(): RitzPair[] {
    const { images, length } = this;
    // The entries below the diagonal are free of the error that a solve has along the largest θ.
    const { values, vectors } = symmetricEigen(length, (i, j) => images[j][i] ?? 0);
    return values.map((theta, k) => {
      const weights = vectors[k];
      const tail = this.vectors
        .slice(length)
        .map((_, row) =>
          images.reduce((sum, image, j) => sum + (image[length + row] ?? 0) * weights[j], 0),
        );
      return {
        theta,
        value: this.operator.shift + 1 / theta,
        weights,
        tail,
        error: Math.hypot(...tail) / Math.abs(theta),
      };
    });
  }

  /** Shrinks it to these pairs and the next block. With `locks` they count as exact, and that block is dropped. */
  restart(pairs: readonly RitzPair[], locks = false): void {
    const { pencil, vectors, length } = this;
    const kept = pencil.combine(
      vectors,
      pairs.map(({ weights }) => weights),
    );
    pencil.giveBack(locks ? vectors : vectors.slice(0, length));
    this.vectors = locks ? kept : [...kept, ...vectors.slice(length)];
    this.images = pairs.map(({ theta, tail }, k) => [
      ...pairs.map((_, i) => (i === k ? theta : 0)),
      ...(locks ? [] : tail),
    ]);
  }

  /** The vectors of these pairs, which ends its use. */
  extract(pairs: readonly RitzPair[]): Doubles[] {
    this.restart(pairs, true);
    return this.vectors;
  }
}
