export { countColumns, linkParents, postorder, rankEdges, rankVertices } from './column-tree';
export { amalgamate, linkFronts, listBorders, measureFronts, placeUnknowns } from './fronts';
export {
  collapseOrder,
  expandOrder,
  findLeaders,
  fingerprint,
  hashList,
  reverseBreadthFirst,
} from './graph';
export { linkGroups, mergeGroups, openGroups, weighGroups } from './groups';
export { eliminateSome, orderParts, startPart } from './minimum-fill';
export { findLacking, invertOrder, mergeLacking } from './mirror';
export { markDense, sortByPart } from './parts';
export { planTasks } from './schedule';
