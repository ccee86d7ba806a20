export * from './aggregate';
export { factorModes, gatherMode, rigidModes } from './modes';
export * from './nodes';
export * from './prolongator';
