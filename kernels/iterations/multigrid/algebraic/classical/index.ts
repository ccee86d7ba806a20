export * from './interpolation';
export * from './splitting';
