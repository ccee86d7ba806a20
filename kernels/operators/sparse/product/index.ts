// Products with sliced matrices. Ranges count slices.
export * from './system';
export * from './transfer';
