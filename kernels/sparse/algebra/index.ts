export * from './assemble';
export * from './product';
export * from './select';
export * from './transpose';
