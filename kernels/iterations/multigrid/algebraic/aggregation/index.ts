export * from './aggregate';
export * from './dilation';
export { factorModes, gatherMode, rigidModes } from './modes';
export * from './nodes';
export * from './prolongator';
