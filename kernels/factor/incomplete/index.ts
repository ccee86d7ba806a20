export { factorRows, numberRows } from './factor';
export { spreadDown, spreadUp, substituteDown, substituteUp } from './solve';
