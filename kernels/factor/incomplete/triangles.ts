import { Doubles, Ints } from '../../common/span';

/** A strict triangle in compressed rows. L has a unit diagonal; U's is kept apart, inverted. */
@unmanaged
export class Triangle {
  starts: Ints;
  columns: Ints;
  values: Doubles;
}
