// Poisson on the main thread of a cross-origin isolated page, timed as solve.js times it in Node.

import { launchChromium } from '../../scripts/chromium.js';
import { inRepository } from '../../scripts/repository.js';
import { ISOLATION, serve } from '../../scripts/static-server.js';
import { runJob } from '../measure.js';

interface Settings {
  shape: number[];
  threads: number;
  reusesOut?: boolean;
}

async function solveInPage({ shape, threads, reusesOut }: Settings) {
  const load = <Module>(path: string): Promise<Module> => import(path);
  const { diffusion, solve } = await load<typeof import('vcycle')>('/dist/index.js');
  const { randomVector } = await load<typeof import('../../src/random.js')>('/build/random.js');
  const { verifier } = await load<typeof import('../verify.js')>('/build/bench/verify.js');
  const A = diffusion({ shape });
  const b = randomVector(A.size, 1);
  const out = reusesOut ? new Float64Array(b.length) : undefined;
  const runs = [];
  let x: ArrayLike<number> = [];
  for (let repeat = 0; repeat < 3; repeat++) {
    const start = performance.now();
    ({ x } = await solve(A, b, { threads, out }));
    runs.push((performance.now() - start) / 1000);
  }
  verifier({ A, isLaplacian: true })(b, x);
  return { first: runs[0], seconds: Math.min(...runs) };
}

async function job(parameters: Settings) {
  const site = await serve({ '/': inRepository() }, { headers: ISOLATION });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(`${site.url}bench/jobs/blank.html`);
    // A browser that has just started is still busy with itself.
    await page.waitForTimeout(1500);
    return { ...(await page.evaluate(solveInPage, parameters)), version: browser.version() };
  } finally {
    await browser.close();
    site.close();
  }
}

export type ChromiumJob = typeof job;
await runJob(job);
