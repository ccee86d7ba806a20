// Reproduces every figure of Hong and Yavneh's paper, and goes on to multi-step momentum.

import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { InvalidArgumentError, Option, program } from 'commander';
import { inRepository } from '../scripts/repository.js';
import { appendix } from './analytic/appendix.js';
import { againstChebyshev, byAngle, harmlessRegions } from './analytic/complex.js';
import { regimes, savings } from './analytic/regimes.js';
import { asides } from './multigrid/asides.js';
import { blackBox } from './multigrid/black-box.js';
import { damping } from './multigrid/damping.js';
import { poissonFactors, withJacobi, withRedBlack } from './multigrid/poisson.js';
import { multistepPractice } from './multistep/practice.js';
import { multistepTheory } from './multistep/theory.js';
import { withoutTimedVerdicts } from './support/claims.js';
import { refreshDocs, writeResults } from './support/output.js';
import type { Section, Settings } from './support/section.js';

const EXPERIMENTS: ((settings: Settings) => Section | Promise<Section>)[] = [
  regimes,
  savings,
  harmlessRegions,
  againstChebyshev,
  byAngle,
  damping,
  withJacobi,
  withRedBlack,
  blackBox,
  asides,
  appendix,
  poissonFactors,
  multistepTheory,
  multistepPractice,
];

const FULL = { size: 1023, dampingSize: 255, relaxationSize: 63, repeats: 5 };
const QUICK = { size: 63, dampingSize: 63, relaxationSize: 15, repeats: 1 };

function parseCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number of at least 1.');
}

const options = program
  .name('npm run paper --')
  .option('--quick', 'use small grids, on which the times mean nothing')
  .option('--repeats <count>', 'how often each timed solve runs', parseCount)
  .option('--out <folder>', 'where the page and the CSV files go', inRepository('out/paper'))
  .addOption(new Option('--docs', 'also refresh docs/paper.md and its figures').conflicts('quick'))
  .parse()
  .opts<{ quick?: boolean; repeats?: number; out: string; docs?: boolean }>();
const defaults = options.quick ? QUICK : FULL;
const settings = { ...defaults, repeats: options.repeats ?? defaults.repeats };

const sections: Section[] = [];
for (const experiment of EXPERIMENTS) {
  const start = performance.now();
  const section = await experiment(settings);
  sections.push(options.quick ? withoutTimedVerdicts(section) : section);
  console.error(`${section.title} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
}

const conditions =
  `Multigrid runs are on ${settings.size}² unknowns (${settings.dampingSize}² for the damping), to 1e-8, in double precision on one thread. ` +
  `A time is the sum of each iteration's best of ${settings.repeats}, on ${cpus()[0]?.model.trim()} (${availableParallelism()} cores) with Node ${process.versions.node}.`;
console.log(writeResults(options.out, sections, conditions));
if (options.docs) {
  refreshDocs(inRepository('docs'), sections, conditions);
  const biome = inRepository('node_modules/@biomejs/biome/bin/biome');
  execFileSync(process.execPath, [biome, 'format', '--write', 'docs/paper.md'], {
    cwd: inRepository(''),
  });
}
