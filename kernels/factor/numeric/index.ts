export { assembleColumns, countCandidates, openFront } from './assembly';
export { formComplement } from './complement';
export { addEntries, copyRows, placeRows, sumLengths, transposeLower } from './entries';
export { factorPanel, updateColumns } from './panel';
export { closeFront, storedBytes, storeFactors } from './storage';
export { factorTasks, measureTask } from './tasks';
export { blockBytes, openBytes } from './workspace';
