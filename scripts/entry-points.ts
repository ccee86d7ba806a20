/** The source of each file of dist/ that users import. */
export const SUBPATHS = {
  index: 'src/index.ts',
  io: 'src/io/index.ts',
  gallery: 'src/gallery/index.ts',
  mpi: 'src/mpi/index.ts',
};
