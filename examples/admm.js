// Total-variation denoising by ADMM, a nonlinear map, and the same step under accelerate.
// It minimises ‖x - signal‖² / 2 + λ Σ |x[i + 1] - x[i]|, split as z = D x with the multiplier u.
import { accelerate, createSolver, diffusion, nesterov, plain } from 'vcycle';

const SIZE = 500;
const LAMBDA = 2;
const RHO = 2;

const signal = Float64Array.from(
  { length: SIZE },
  (_, i) => (Math.floor(i / 100) % 2) + 0.3 * Math.sin(i * i),
);
const solver = await createSolver(
  diffusion({ shape: [SIZE], coefficient: RHO, reaction: 1, boundary: 'neumann' }),
);
const shrink = (value, by) => Math.sign(value) * Math.max(0, Math.abs(value) - by);
const x = new Float64Array(SIZE);

// The state is w = D x + u, from which z and u follow.
function step(w, next) {
  const pull = w.map((value) => RHO * (2 * shrink(value, LAMBDA / RHO) - value));
  const b = signal.map((value, i) => value + (pull[i - 1] ?? 0) - (pull[i] ?? 0));
  solver.solve(b, { out: x, tolerance: 1e-13 });
  w.forEach((value, i) => {
    next[i] = x[i + 1] - x[i] + value - shrink(value, LAMBDA / RHO);
  });
}

for (const accelerator of [plain(), nesterov(), undefined]) {
  const { calls } = accelerate(step, new Float64Array(SIZE - 1), { accelerator });
  console.log(
    `${accelerator?.name ?? 'default'}: ${calls} calls, second plateau at ${x[150].toFixed(5)}`,
  );
}
solver.dispose();
