export { gather, labelUnknowns, scatter } from './copy';
