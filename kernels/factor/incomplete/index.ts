export { factorRows, numberRows } from './factor';
export { substituteDown, substituteUp } from './solve';
