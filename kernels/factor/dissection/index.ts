export { clearClusters, closeGaps, contract, growClusters, reserveEdges } from './coarsening';
export { clusterCopies, sampleCopies } from './copies';
export { dissectNodes } from './splitting';
export { projectLabels } from './tree';
