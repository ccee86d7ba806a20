export { countColumns, linkParents, postorder, rankEdges, rankVertices } from './column-tree';
export { amalgamate, linkFronts, listBorders, measureFronts, placeUnknowns } from './fronts';
export {
  collapseOrder,
  dropRepeatedEdges,
  expandOrder,
  findLeaders,
  fingerprint,
  hashList,
  linkGroups,
  mirrorEdges,
  numberGroups,
  reverseBreadthFirst,
} from './graph';
export { eliminateSome, orderParts, startPart } from './minimum-fill';
export { markDense, sortByPart } from './parts';
export { planTasks } from './schedule';
