import { lognormal3d } from 'vcycle/gallery';
import { writeMatrix } from 'vcycle/io';

/** Finite elements in a cube of random rock, as a file that a user might bring. */
export function sampleFile() {
  return new File([...writeMatrix(lognormal3d(24).toSparse())], 'lognormal3d.mtx');
}
