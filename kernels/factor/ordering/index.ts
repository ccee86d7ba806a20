export { buildGraph, compressGraph, expandOrder, reverseBreadthFirst } from './graph';
export { eliminateSome, startMinimumDegree } from './minimum-degree';
export { countColumns, findFronts, findTree, listBorders, measureFronts } from './symbolic';
