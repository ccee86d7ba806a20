export { dropNullPivots, fillRandom } from './null-pivots';
export { placeCarries } from './state';
export { backward, forward } from './sweeps';
