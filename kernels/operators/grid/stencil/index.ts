// Stored compact stencils. Their layout is described in src/operators/grid/stored/layout.ts.
export * from './band';
export * from './boxes';
export * from './components';
export * from './lexicographic';
export * from './lines';
export * from './matrix';
export { runBlock, runInterfaces } from './program';
