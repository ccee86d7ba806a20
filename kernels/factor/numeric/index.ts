export {
  assembleFront,
  countEntries,
  openFront,
  sortEntries,
  stackTop,
  storeFront,
} from './assembly';
export { dropNullPivots, fillRandom } from './null-pivots';
export { factorPanel, pairNullPivots } from './panel';
export { backward, forward } from './solve';
export { updateColumns } from './update';
