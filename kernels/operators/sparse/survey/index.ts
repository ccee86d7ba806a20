// What kind of matrix this is. Ranges count rows.
export * from './components';
export { fingerprint } from './fingerprint';
export {
  clearColumns,
  flagFixedRows,
  roundsInSingle,
  skewness,
  surveyRows,
  weighRows,
} from './rows';
export * from './search';
