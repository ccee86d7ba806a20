export { clearClusters, closeGaps, contract, growClusters, reserveEdges } from './coarsening';
export { dissectNodes } from './splitting';
export { projectLabels } from './tree';
