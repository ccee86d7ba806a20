// Seeded fixed-point maps from many fields, for the benchmark and the tests of `accelerate`.
import { DATA } from './data.js';
import { drawsFrom, type FixedPointMap } from './map.js';
import { PHYSICS } from './physics.js';
import { STATISTICS } from './statistics.js';

const RECIPES = { ...STATISTICS, ...DATA, ...PHYSICS };

export const MAP_NAMES = Object.keys(RECIPES);

export function createMap(name: string, seed: number): FixedPointMap {
  return RECIPES[name](drawsFrom(seed));
}
