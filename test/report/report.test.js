import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseHTML } from 'linkedom';
import { createSolver, nesterov, plain, SparseMatrix } from '../../build/index.js';
import { Hierarchy } from '../../build/iterations/multigrid/hierarchy.js';
import { renderReport } from '../../build/report/report.js';

/** The iteration e = r on this matrix has the eigenvalues 0.9, -0.2 and ±0.5i. */
const ROTATION = [
  [0.1, 0, 0, 0],
  [0, 1.2, 0, 0],
  [0, 0, 1, 0.5],
  [0, 0, -0.5, 1],
];

async function run(matrix, b, accelerator) {
  const iteration = { apply: (r, e) => e.set(r) };
  const solver = await createSolver(SparseMatrix.from(matrix), { iteration, accelerator });
  const parts = { result: solver.solve(b, { onFailure: 'return' }), analysis: solver.analyze() };
  solver.dispose();
  return parts;
}

function open(contents) {
  const html = renderReport({ source: 'A.mtx', ...contents });
  const { document } = parseHTML(html);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((element) => element.textContent);
  const fact = (name) =>
    all('th').find((th) => th.textContent === name)?.nextElementSibling.textContent;
  for (const svg of all('svg')) assert.doesNotMatch(svg.innerHTML, /NaN|Infinity|undefined/);
  return { html, all, texts, fact };
}

test('a report shows the convergence, the hierarchy and the spectrum', async () => {
  const { result, analysis } = await run(ROTATION, [1, 1, 1, 1], plain());
  const hierarchy = new Hierarchy([
    { rows: 4000, nonzeros: 20000, bytes: 2048 },
    { rows: 1000, nonzeros: 9000, bytes: 1024 },
  ]);
  const { all, texts, fact } = open({ result, analysis, hierarchy, tolerance: 1e-8 });
  assert.deepEqual(texts('h2'), ['Convergence', 'Hierarchy', 'Spectrum']);
  assert.equal(fact('Outcome'), `converged after ${result.iterations} iterations`);
  assert.equal(fact('b1, bN'), '-0.2, 0.9');
  assert.match(
    fact('Complex eigenvalues'),
    /outside the shaded region, and raise that factor to 0.89/,
  );
  assert.equal(
    fact('Relative error of x'),
    `about ${result.errorEstimate.toExponential(0)}, by estimate`,
  );
  assert.deepEqual(texts('.numbers tr:last-child td'), ['1', '1,000', '9,000', '9.0', '1.0 KiB']);
  const [residuals] = all('[aria-label="line"] path');
  assert.equal(residuals.getAttribute('d').split('L').length, result.history.length);
  assert.equal(all('[aria-label="dot"]').at(-1).children.length, 4);
  assert.deepEqual(open({ analysis }).texts('h2'), ['Convergence', 'Spectrum']);
});

test('a method is put in words, with whole counts and no second b1', async () => {
  const { result } = await run(ROTATION, [1, 1, 1, 1], nesterov());
  const iteration = { name: 'direct', factorisation: 'lu', nonzeros: 1234567, flops: 1e9 };
  const { fact } = open({ result: { ...result, method: { ...result.method, iteration } } });
  assert.equal(fact('Iteration'), 'a sparse factorisation, LU, 1,234,567 nonzeros in the factors');
  assert.match(fact('Accelerator'), /^Nesterov's momentum, ending on c = [\d.]+$/);
});

test('names and comments stay text, and the page loads nothing', async () => {
  const source = `</title><img src=x onerror="alert('&amp;')">.mtx`;
  const comments = ['</pre><script>alert(1)</script>', '<!-- $& ünï'];
  const { result } = await run(ROTATION, [1, 1, 1, 1], nesterov());
  const method = { ...result.method, reason: source, notes: comments };
  const { all, texts, fact } = open({ source, comments, result: { ...result, method } });
  assert.deepEqual(texts('h1'), [`vcycle: ${source}`]);
  assert.deepEqual(texts('pre'), [comments.join('\n')]);
  assert.equal(fact('Why this method'), source);
  assert.deepEqual(all('script, img, link, [src], [href]'), []);
});

test('exact, empty, diverging and very long solves all draw', async () => {
  const exact = await run([[1]], [3], plain());
  assert.match(open(exact).texts('p')[0], /nothing to accelerate/);
  assert.match(open(exact).fact('Outcome'), /converged after 1 iteration$/);
  assert.match(open(await run([[1]], [0], plain())).fact('Outcome'), /after 0 iterations/);
  const diverged = open(await run([[-4]], [1], plain()));
  assert.match(diverged.fact('Outcome'), /^diverged/);
  assert.match(diverged.fact('Regime'), /^none/);
  for (const history of [
    [1, 1e300, Infinity, NaN],
    Array.from({ length: 1e6 }, (_, k) => 0.99999 ** k),
  ]) {
    assert.ok(open({ result: { ...exact.result, history } }).html.length < 50_000);
  }
});
