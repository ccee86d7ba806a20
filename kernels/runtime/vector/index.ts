// Every range here starts and ends at a multiple of four elements.
export * from './algebra';
export * from './basis';
export * from './components';
export * from './sketch';
export * from './steps';
