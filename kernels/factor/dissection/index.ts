export { clearClusters, contract, growClusters } from './coarsening';
export { dissectNodes } from './splitting';
export { projectLabels } from './tree';
