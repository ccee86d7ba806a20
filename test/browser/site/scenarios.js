// Solves that must give the same bits everywhere. Node, pages and workers all run this file.

/** Numbers in (0, 1) from integer arithmetic alone, since `Math` may differ between engines. */
function noise(length, seed) {
  let state = seed;
  return Float64Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  });
}

function fingerprint(x) {
  return new Int32Array(x.buffer).reduce((hash, word) => Math.imul(hash ^ word, 16777619), 1);
}

function trueResidual(A, b, x) {
  const { indptr, indices, data } = A.toSparse?.() ?? A;
  let [rr, bb] = [0, 0];
  b.forEach((value, row) => {
    let r = value;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) r -= data[k] * x[indices[k]];
    rr += r * r;
    bb += value * value;
  });
  return Math.sqrt(rr / bb);
}

/** All but the last are large enough for threads. */
const SCENARIOS = {
  poisson2d: ({ diffusion }) => [diffusion({ shape: [230, 171] })],
  poisson3d: ({ diffusion }) => [diffusion({ shape: [33, 31, 30] }), { precision: 'double' }],
  elements: ({ diffusion, nesterov }) => [
    diffusion({ shape: [190, 180], scheme: 'element', coefficient: noise(191 * 181, 7) }),
    { accelerator: nesterov() },
  ],
  algebraic: ({ diffusion, algebraicMultigrid }) => [
    diffusion({ shape: [190, 180], coefficient: noise(190 * 180, 9) }).toSparse(),
    { iteration: algebraicMultigrid() },
  ],
  direct: ({ diffusion, direct }) => [
    diffusion({ shape: [41, 37] }).toSparse(),
    { iteration: direct() },
  ],
};

export async function runScenario(vcycle, name, options, solve = vcycle.solve) {
  const [A, own] = SCENARIOS[name](vcycle);
  const b = noise(A.size, 3);
  const { x, iterations, method } = await solve(A, b, { ...own, ...options });
  const residual = trueResidual(A, b, x);
  if (!(residual <= 1e-8)) throw new Error(`${name}: the true residual is ${residual}`);
  return { bits: `${name} ${iterations} ${fingerprint(x)}`, method };
}

/** The bits of every scenario, and the method of the first. */
export async function runScenarios(vcycle, options) {
  const results = [];
  for (const name of Object.keys(SCENARIOS)) results.push(await runScenario(vcycle, name, options));
  return { bits: results.map(({ bits }) => bits), method: results[0].method };
}
