export { runBlocks, runInTurn, runInterfaces } from './pass';
export { describeTaps } from './taps';
export { workspaceLength } from './workspace';
