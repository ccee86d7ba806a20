export { buildAugmented } from './augmented';
export {
  largestScaled,
  scaleColumns,
  scaleDiagonal,
  scaleRows,
  scaleSymmetric,
} from './equilibration';
export { augment, finishMatching, matchGreedily } from './matching';
export { permute, testResidual, testRightSide, transposedResidual } from './vectors';
export { countOffDiagonal, findWeakPivots, postponeWeakPivots } from './weak-pivots';
