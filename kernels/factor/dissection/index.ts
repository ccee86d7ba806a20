export { contract, extractSide, matchHeavyEdges } from './graphs';
export { growSeparator, projectSeparator } from './separator';
