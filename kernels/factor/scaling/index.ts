export { buildAugmented } from './augmented';
export { equilibrate, scaleSymmetric } from './equilibration';
export { augment, finishMatching, matchGreedily } from './matching';
export { loadRightSide, storeSolution, testResidual, testRightSide } from './vectors';
export { countOffDiagonal, postponeWeakPivots } from './weak-pivots';
