// What kind of matrix this is. Ranges count rows.
export * from './components';
export {
  clearColumns,
  flagFixedRows,
  roundsInSingle,
  skewness,
  surveyRows,
  weighRows,
} from './rows';
