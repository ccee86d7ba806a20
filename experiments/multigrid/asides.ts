// Two remarks that the paper makes without a figure.
import { gaussSeidel, geometricMultigrid, gmres, plain } from 'vcycle';
import { poisson2d } from 'vcycle/gallery';
import { claim } from '../support/claims.js';
import { fixed } from '../support/numbers.js';
import { measureFactor, rightHandSide, withSolver } from '../support/runs.js';
import type { Section, Settings } from '../support/section.js';
import { redBlackCycle } from './reference.js';

const RESTARTS = [2, 3, 5];
/** Longer than any of these solves. */
const NO_RESTART = 50;

export async function asides({ dampingSize: size }: Settings): Promise<Section> {
  const A = poisson2d(size);
  const b = rightHandSide(A);
  const counts: number[] = [];
  for (const restart of [NO_RESTART, ...RESTARTS]) {
    const options = { iteration: redBlackCycle([1, 0]), accelerator: gmres({ restart }) };
    counts.push(await withSolver(A, options, (solver) => solver.solve(b).iterations));
  }
  const [full, ...restarted] = counts;
  const [redBlack, symmetric] = [
    await measureFactor(A, { iteration: redBlackCycle([1, 1]), accelerator: plain() }),
    await measureFactor(A, {
      iteration: geometricMultigrid({
        smoother: gaussSeidel({ order: 'symmetric' }),
        sweeps: [1, 1],
        cycle: 'v',
      }),
      accelerator: plain(),
    }),
  ];
  const restarts = claim(
    'GMRES is faster without restarts.',
    `With red-black V(1,0) on ${size}², it takes ${full} iterations, against ${restarted.join(', ')} with a restart every ${RESTARTS.join(', ')}.`,
    ...restarted.map((count) => full < count),
  );
  return {
    title: 'Two asides',
    claims: [
      restarted.every((count) => count === full) ? { ...restarts, verdict: 'tie' } : restarts,
      claim(
        'Symmetric Gauss-Seidel, at twice the sweeps, gives about the factor of red-black (we allow 0.05).',
        `V(1,1) on ${size}² has the factor ${fixed(symmetric)}, against ${fixed(redBlack)} with red-black.`,
        Math.abs(symmetric - redBlack) <= 0.05,
      ),
    ],
  };
}
