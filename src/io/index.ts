export type { Source } from './bytes.js';
export {
  type ReadMatrixOptions,
  type ReadOptions,
  type ReadVectorOptions,
  readComplexMatrix,
  readComplexVector,
  readComplexVectors,
  readMatrix,
  readVector,
  readVectors,
} from './read.js';
export {
  type FileChunks,
  type WriteVectorOptions,
  writeMatrix,
  writeVector,
  writeVectors,
} from './write.js';
