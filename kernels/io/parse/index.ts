export { scanEntries } from './entries';
