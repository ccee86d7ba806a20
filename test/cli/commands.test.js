import assert from 'node:assert/strict';
import { once } from 'node:events';
import {
  chmodSync,
  closeSync,
  linkSync,
  lstatSync,
  openSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { readMatrix, readVector, readVectors } from '../../build/io/index.js';
import { tar } from '../io/containers.js';
import { matrixMarket } from '../io/files.js';
import { naiveResidual, needsShared, sharedPath } from '../support/helpers.js';
import { workspace } from './command.js';

const A = matrixMarket(
  'coordinate real symmetric',
  '% <script>alert(1)</script>',
  ...['3 3 5', '1 1 2', '2 1 -1', '2 2 2', '3 2 -1', '3 3 2'],
);
const CSR = await readMatrix(A);

test('solves Poisson with no flags, on two threads', async (t) => {
  const result = await workspace(t).json('solve --problem poisson2d --size 255 --threads 2');
  assert.ok(result.converged && result.residual <= 1e-8 && result.iterations <= 14);
  assert.deepEqual([result.method.iteration.name, result.method.threads], ['geometric', 2]);
  assert.ok(!('x' in result) && result.history.length === result.iterations + 1);
});

test('solves the log-normal problem by Black Box with momentum', async (t) => {
  const { run, read } = workspace(t);
  const method = '--iteration black-box --accelerator nesterov';
  const { stdout, status } = await run(
    `solve --problem lognormal2d --size 63 --seed 4 ${method} -o x.npy --hierarchy`,
  );
  assert.equal(status, 0);
  for (const line of [/^operator complexity/m, /^method +black-box/m, /^momentum +c = .*regime/m]) {
    assert.match(stdout, line);
  }
  assert.match(stdout, /^iterations +\d+\nresidual +\S+\nerror +about \S+ of x\ntime +\S+ m?s/m);
  await run('gallery lognormal2d --size 63 --seed 4 -o A.mtx.gz --rhs b.txt');
  const [b, x] = [await readVector(read('b.txt')), await readVector(read('x.npy'))];
  assert.ok(naiveResidual(await readMatrix(read('A.mtx.gz')), b, x) <= 1e-8);
});

test('solves a power network by Gauss-Seidel with momentum', needsShared(), async (t) => {
  const { json, read } = workspace(t);
  const path = sharedPath('matrices/1138_bus.mtx.gz');
  const method = ['--iteration', 'symmetric-gauss-seidel', '--accelerator', 'nesterov'];
  await json(['solve', path, ...method, '-o', 'x.mtx']);
  const x = await readVector(read('x.mtx'));
  const ones = x.map(() => 1);
  assert.ok(naiveResidual(await readMatrix(readFileSync(path)), ones, x) <= 1.01e-8);
});

test('solves each column of a right-hand side, and reports the worst on top', async (t) => {
  const { json, read } = workspace(t, {
    'A.mtx': A,
    'b.csv': 'id;wind;snow\n1;1,5;0\n2;2;0\n3;3;1\n',
  });
  const { columns, ...worst } = await json('solve A.mtx b.csv -o x.csv');
  assert.equal(worst.residual, Math.max(...columns.map(({ residual }) => residual)));
  const [first, second] = await readVectors(read('x.csv'));
  assert.ok(naiveResidual(CSR, [1.5, 2, 3], first) <= 1e-8);
  assert.ok(naiveResidual(CSR, [0, 0, 1], second) <= 1e-8);
  const again = await json('solve A.mtx b.csv --x0 x.csv');
  assert.deepEqual(
    again.columns.map(({ iterations }) => iterations),
    [0, 0],
  );
});

test('reads standard input and writes standard output', async (t) => {
  const { stdout, stderr } = await workspace(t).run('solve - -o -', { input: A });
  assert.ok(naiveResidual(CSR, [1, 1, 1], await readVector(stdout)) <= 1e-8);
  assert.match(stderr, /^problem +standard input/);
});

test('takes coordinates from a file, as the gallery writes them', async (t) => {
  const { run, json } = workspace(t);
  await run('gallery elasticity3d --size 7 --shuffle -o A.mtx --coordinates nodes.csv --rhs b.npy');
  const fromFiles = await json('solve A.mtx b.npy --iteration algebraic --coordinates nodes.csv');
  const built = await json('solve --problem elasticity3d --size 7 --shuffle --iteration algebraic');
  assert.equal(fromFiles.method.iteration.modes, 6);
  assert.deepEqual(fromFiles.history, built.history);
});

test("analyze finds the paper's factor, and says whether the disk holds", async (t) => {
  const { json, run, read } = workspace(t, { 'A.mtx': A });
  const method = '--smoother jacobi --damping 8/13 --sweeps 1,0 --spectrum=-3/13,9/13';
  const analysis = await json(`analyze --problem poisson2d --size 63 ${method}`);
  assert.ok(Math.abs(analysis.c - 0.2864216553) < 1e-9);
  assert.ok(Math.abs(analysis.predictedFactor - 0.4452998038) < 1e-7);
  assert.ok(Math.abs(analysis.measuredFactor - 0.445) < 0.02);
  const { stdout } = await run('analyze A.mtx --iteration jacobi --report page.html');
  assert.match(stdout, /^b1 +-0.7071\nbN +0.7071\nregime +mid\n/m);
  assert.match(stdout, /^Theorem 2 +holds/m);
  assert.match(String(read('page.html')), /alert\(1\)/);
  assert.doesNotMatch(String(read('page.html')), /<script/);
});

test('a failed solve exits 1, keeps the old solution, and still reports', async (t) => {
  const { run, read, list } = workspace(t, { 'A.mtx': A, 'x.mtx': 'old' });
  const method = '--iteration jacobi --accelerator plain --max-iterations 2';
  const { stdout, stderr, status } = await run(
    `solve A.mtx ${method} -o x.mtx --report r.html --json`,
  );
  assert.deepEqual([status, JSON.parse(stdout).status], [1, 'max-iterations']);
  assert.match(stderr, /iteration limit.*\n.*x.mtx was not written/);
  assert.deepEqual([String(read('x.mtx')), list()], ['old', ['A.mtx', 'r.html', 'x.mtx']]);
});

test('replaces the file behind a link in one step, and keeps its mode', async (t) => {
  const { json, path, read, list } = workspace(t, { 'A.mtx': A, 'real.txt': 'old' });
  chmodSync(path('real.txt'), 0o640);
  symlinkSync('real.txt', path('x.txt'));
  linkSync(path('real.txt'), path('before.txt'));
  await json('solve A.mtx -o x.txt');
  assert.ok(naiveResidual(CSR, [1, 1, 1], await readVector(read('real.txt'))) <= 1e-8);
  assert.ok(lstatSync(path('x.txt')).isSymbolicLink());
  assert.equal(statSync(path('real.txt')).mode & 0o777, 0o640);
  assert.deepEqual([String(read('before.txt')), list().length], ['old', 4]);
});

test('follows links to a file that does not exist yet', async (t) => {
  const { json, path, read, refuses } = workspace(t, { 'A.mtx': A });
  symlinkSync('step.txt', path('x.txt'));
  symlinkSync(path('real.txt'), path('step.txt'));
  symlinkSync('real.txt', path('r.html'));
  await refuses('solve A.mtx -o x.txt --report r.html', /two outputs cannot share one file/);
  await json('solve A.mtx -o x.txt');
  assert.ok(naiveResidual(CSR, [1, 1, 1], await readVector(read('real.txt'))) <= 1e-8);
  assert.ok(['x.txt', 'step.txt'].every((name) => lstatSync(path(name)).isSymbolicLink()));
  symlinkSync('missing/x.txt', path('y.txt'));
  await refuses('solve A.mtx -o y.txt', /y.txt: cannot write it/);
});

test('takes members by FILE:NAME, and flags for an ambiguous table', async (t) => {
  const members = { 'K.txt': '2 0\n0 4\n', 'M.txt': '1 0\n0 1\n', 'b.txt': '6\n2\n' };
  const files = { 'all.tar': tar(members), 'A.txt': '1 1 4\n2 2 2\n3 3 8\n' };
  const { run, read, refuses } = workspace(t, files);
  const solution = async (line) => {
    const { stderr } = await run(`solve ${line} -o x.txt`);
    return [[...(await readVector(read('x.txt')))], stderr];
  };
  await refuses('solve all.tar', /holds "K.txt", "M.txt".* all.tar:K.txt/);
  await refuses('solve all.tar:K -o all.tar', /extension|replace an input/);
  assert.deepEqual(await solution('all.tar:K all.tar'), [[3, 0.5], '']);
  assert.match(
    (await solution('all.tar:M'))[1],
    /b is all ones, though all.tar:M also holds "b.txt"/,
  );
  await refuses('solve A.txt', /--layout triplets or dense/);
  assert.deepEqual(await solution('A.txt --layout triplets'), [[0.25, 0.5, 0.125], '']);
});

test('writes to a file that the shell has opened, and does not replace it', async (t) => {
  const { start, path, read } = workspace(t, { log: 'before\n' });
  const log = openSync(path('log'), 'a');
  const child = start(
    'gallery poisson2d --size 1 -o /dev/stdout --rhs /dev/fd/3',
    [],
    ['ignore', log, 'ignore', log],
  );
  await once(child, 'close');
  closeSync(log);
  assert.match(String(read('log')), /^before\n%%MatrixMarket.*coordinate.*%%MatrixMarket.*array/s);
});

test('an interrupted write leaves the old file and nothing else', async (t) => {
  const { start, list, read, path } = workspace(t, { 'A.mtx': 'old' });
  const child = start('gallery poisson2d --size 600 -o A.mtx');
  const closed = once(child, 'close');
  const sizeOf = (name) => statSync(path(name), { throwIfNoEntry: false })?.size;
  while (child.exitCode === null && !list().some((name) => sizeOf(name) > 3)) await setTimeout(2);
  child.kill('SIGINT');
  assert.equal((await closed)[1], 'SIGINT');
  assert.deepEqual([list(), String(read('A.mtx'))], [['A.mtx'], 'old']);
});

test('checks output paths before it reads anything, and never replaces an input', async (t) => {
  const { refuses, path, list } = workspace(t, { 'A.mtx': 'not read' });
  symlinkSync('A.mtx', path('alias.mtx'));
  await Promise.all([
    refuses('solve A.mtx -o missing/x.mtx', /missing\/x.mtx: cannot write it: no such file/),
    refuses('solve A.mtx -o alias.mtx', /would replace an input \(A.mtx\)/),
    refuses('solve A.mtx -o x.xlsx', /extension must be .mtx, .npy/),
    refuses('solve A.mtx -o x --report ./x', /cannot share one file/),
    refuses('solve A.mtx -o - --json', /cannot both go to standard output/),
  ]);
  assert.deepEqual(list(), ['A.mtx', 'alias.mtx']);
});

test('bad input and bad usage exit 2, and name the place', async (t) => {
  const files = { 'A.mtx': A, 'bad.mtx': A.replace('3 2 -1', '4 2 -1'), 'b.txt': '1\n2\n' };
  const { refuses } = workspace(t, files);
  await Promise.all([
    refuses('solve bad.mtx --json', /^vcycle: bad.mtx:7: row 4 is outside the 3×3 matrix\n$/),
    refuses('solve A.mtx b.txt', /b.txt: the file has 2 values, but 3 rows are needed/),
    refuses('solve A.mtx none.txt', /none.txt: cannot read it: no such file/),
    refuses('solve A.mtx --size 3', /--size applies to --problem/),
    refuses('solve A.mtx --tolerance 1e-3x', /--tolerance.*must be a number/),
    refuses('solve --problem toString --size 3', /the gallery has no "toString"/),
    refuses('gallery poisson2d --size 3 --seed 1', /nothing in poisson2d is random/),
    refuses('', /Usage: vcycle/),
  ]);
});

test('no control character from a file or its name is printed', async (t) => {
  const name = 'A\x1b[2J.mtx';
  const { run } = workspace(t, { [name]: A, 'b.txt': '1\n\x1b]0;title\x07\x9b\n3\n' });
  for (const { stdout, stderr } of [
    await run(['solve', name]),
    await run(['solve', name, 'b.txt']),
  ]) {
    assert.match(stdout + stderr, /\\u001b/);
    assert.doesNotMatch((stdout + stderr).replaceAll('\n', ''), /\p{Cc}/u);
  }
});

test('shows progress on a terminal, and clears it before the summary', async (t) => {
  const nodeFlags = ['--import', 'data:text/javascript,process.stderr.isTTY=true'];
  const { stderr } = await workspace(t, { 'A.mtx': A }).run('solve A.mtx --iteration jacobi', {
    nodeFlags,
  });
  assert.match(stderr, /reading A.mtx.*iteration 1 {2}residual/s);
  assert.ok(stderr.endsWith('\r\x1b[K'));
});

test('a closed pipe is no failure', async (t) => {
  const child = workspace(t).start('gallery poisson2d --size 200');
  child.stdout.once('data', () => child.stdout.destroy());
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  assert.deepEqual([status, stderr], [0, '']);
});

test('prints its version', async (t) => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));
  assert.equal((await workspace(t).run('--version')).stdout, `${version}\n`);
});
