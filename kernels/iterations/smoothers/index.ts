// Relaxation on split matrices, A = L + D + U. Ranges count slices, unless a kernel says otherwise.
export * from './gauss-seidel';
export * from './incomplete';
export * from './jacobi';
export * from './weights';
