// One right-hand side against several, on a factorisation that is already set up.
import { readFileSync } from 'node:fs';
import { createSolverSync, direct } from 'vcycle';
import { readMatrix } from 'vcycle/io';
import { fastest, runJob, timed } from '../measure.js';
import { verifier } from '../verify.js';

async function job({ stem, count }: { stem: string; count: number }) {
  const A = await readMatrix(readFileSync(`${stem}.npz`));
  const bs = Array.from({ length: count }, (_, k) =>
    A.multiply(new Float64Array(A.size).map((_, i) => Math.sin((k + 1) * i * i))),
  );
  const { value: solver, seconds: setup } = await timed(() =>
    createSolverSync(A, { iteration: direct(), threads: 1 }),
  );
  const [ones, manys] = [[], []] as { seconds: number }[][];
  for (let round = 0; round < 3; round++) {
    ones.push(await timed(() => solver.solve(bs[round])));
    const { value, seconds } = await timed(() => solver.solveMany(bs));
    verifier({ A }, 1e-8)(bs[count - 1], value[count - 1].x);
    manys.push({ seconds });
  }
  return { unknowns: A.size, setup, one: fastest(ones).seconds, many: fastest(manys).seconds };
}

export type ManyJob = typeof job;
await runJob(job);
