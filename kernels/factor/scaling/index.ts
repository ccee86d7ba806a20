export { buildAugmented } from './augmented';
export {
  scaleColumns,
  scaleRows,
  scaleSymmetric,
} from './equilibration';
export { augment, finishMatching, matchGreedily } from './matching';
export {
  fillList,
  loadRightSides,
  storeSolutions,
  testResidual,
  testRightSide,
  transposedResidual,
} from './vectors';
export {
  countOffDiagonal,
  findWeakPivots,
  pairWeakPivots,
  postponeWeakPivots,
} from './weak-pivots';
