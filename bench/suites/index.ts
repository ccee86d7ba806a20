import type { Suite } from '../suite.js';
import { repeated, step } from './accelerators.js';
import { algebra, manySides, otherProblems } from './beside-scipy.js';
import { firstSolves, sineTransform } from './first-solves.js';
import { hypre } from './hypre.js';
import { mapOverhead, mapStarts, maps } from './maps.js';
import { mpi } from './mpi.js';
import { chromium, mathjs, reading, startup } from './platform.js';
import { breakdown, heap } from './profile.js';
import { frame, sizes, threads } from './scaling.js';
import {
  workloadChoice,
  workloadFactors,
  workloadGrowth,
  workloads,
  workloadThreads,
} from './workloads.js';

export const suites: Suite[] = [
  workloads,
  workloadThreads,
  workloadChoice,
  workloadFactors,
  workloadGrowth,
  hypre,
  firstSolves,
  sineTransform,
  threads,
  sizes,
  frame,
  heap,
  breakdown,
  step,
  repeated,
  maps,
  mapStarts,
  mapOverhead,
  startup,
  chromium,
  mathjs,
  algebra,
  manySides,
  otherProblems,
  reading,
  mpi,
];
