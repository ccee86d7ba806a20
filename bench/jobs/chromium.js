// Poisson on the main thread of a cross-origin isolated page, timed as solve.js times it in Node.
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../../build/scripts/chromium.js';
import { ISOLATION, serve } from '../../build/scripts/static-server.js';
import { runJob } from '../measure.js';

async function solveInPage({ shape, threads, reusesOut }) {
  const { diffusion, solve } = await import('/dist/index.js');
  const { randomVector } = await import('/build/random.js');
  const { verifier } = await import('/bench/verify.js');
  const A = diffusion({ shape });
  const b = randomVector(A.size, 1);
  const out = reusesOut ? new Float64Array(b.length) : undefined;
  const runs = [];
  let x;
  for (let repeat = 0; repeat < 3; repeat++) {
    const start = performance.now();
    ({ x } = await solve(A, b, { threads, out }));
    runs.push((performance.now() - start) / 1000);
  }
  verifier({ A, isLaplacian: true })(b, x);
  return { first: runs[0], seconds: Math.min(...runs) };
}

await runJob(async (parameters) => {
  const root = fileURLToPath(new URL('../..', import.meta.url));
  const site = await serve({ '/': root }, { headers: ISOLATION });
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
});
