// Renumbers the rows of a matrix, for SIMD sweeps and for the cache.
export * from './colouring';
export * from './locality';
export { assignSlots, countParts, gatherIndices, rankRows } from './slots';
