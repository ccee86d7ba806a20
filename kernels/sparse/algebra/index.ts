export * from './assemble';
export * from './product';
export * from './transpose';
