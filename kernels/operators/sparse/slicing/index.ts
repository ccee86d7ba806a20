// From compressed rows to the sliced format of common/slices.ts, with values in `Real`. Rows are
// read in their own order and scattered to their slices, with their columns in a draft that has the
// shape of the values. Then each slice's columns are packed.
export * from './columns';
export {
  countEntries,
  keepRowsWithUpper,
  placeValues,
  scatterSplit,
  scatterWhole,
  transposeSplit,
} from './rows';
