// Installs the package as users do, outside the checkout. It needs the npm registry, so
// `npm run test:install` runs it and `npm test` does not. The checkout's dist/ is left alone.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { ISOLATION } from '../../build/scripts/static-server.js';
import { needsChromium, useBrowser, withSite } from '../support/browser.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PROGRAM = `import { solve } from 'vcycle';
import { poisson2d } from 'vcycle/gallery';
import { readVector } from 'vcycle/io';

async function main() {
  const A = poisson2d(255);
  const b = await readVector('1\\n'.repeat(A.size));
  const { x, method } = await solve(A, b, { threads: 2 });
  const error = A.multiply(x).reduce((most, value) => Math.max(most, Math.abs(value - 1)), 0);
  return \`\${error < 1e-5 ? 'solved' : 'wrong'} on \${method.threads} threads\`;
}
main().catch(String).then((text) => (globalThis.document ? (document.title = text) : console.log(text)));
`;
const SOLVED = 'solved on 2 threads';

const scratch = mkdtempSync(join(tmpdir(), 'vcycle-install-'));
const source = join(scratch, 'source');
const fromTarball = join(scratch, 'from-tarball');

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
}

/** A repository of the files as they are now, committed or not. */
function copySource() {
  const files = run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const name of files.split('\0').filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, name), join(source, name));
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  run(source, 'git', 'init', '--quiet');
  run(source, 'git', 'add', '--all');
  run(source, 'git', ...author, 'commit', '--quiet', '--no-gpg-sign', '--message', 'Copy');
}

function tarball() {
  return join(
    source,
    readdirSync(source).find((name) => name.endsWith('.tgz')),
  );
}

function install(app, ...args) {
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{ "private": true, "type": "module" }');
  writeFileSync(join(app, 'main.js'), PROGRAM);
  run(app, 'npm', 'install', '--no-audit', '--no-fund', ...args);
}

function assertSolves(app) {
  assert.equal(run(app, process.execPath, 'main.js').trim(), SOLVED);
  const args = 'solve --problem poisson2d --size 255 --threads 2 --json --report r.html'.split(' ');
  const { converged, method } = JSON.parse(run(app, 'node_modules/.bin/vcycle', ...args));
  assert.deepEqual([converged, method.threads], [true, 2]);
  assert.match(readFileSync(join(app, 'r.html'), 'utf8'), /<svg/);
}

function writePage(name, script, head = '') {
  const html = `<!doctype html>${head}<script type="module" src="${script}"></script>`;
  writeFileSync(join(fromTarball, name), html);
}

before(() => {
  copySource();
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
  run(source, 'npm', 'pack');
  install(fromTarball, '--ignore-scripts', tarball());
});
after(() => rmSync(scratch, { recursive: true }));

test('from the tarball, with no script and no compiler, the library and the command solve', () => {
  const packages = readdirSync(join(fromTarball, 'node_modules')).filter((name) => name[0] !== '.');
  assert.deepEqual(packages, ['commander', 'vcycle']);
  assertSolves(fromTarball);
});

test('from a git URL, the library and the command solve', () => {
  const app = join(scratch, 'from-git');
  install(app, `git+${pathToFileURL(source)}`);
  assertSolves(app);
});

test('an esbuild bundle runs in Node, as a module and as CommonJS', async () => {
  for (const [format, name] of Object.entries({ esm: 'bundle.mjs', cjs: 'bundle.cjs' })) {
    const entryPoints = [join(fromTarball, 'main.js')];
    await esbuild.build({
      entryPoints,
      outfile: join(scratch, name),
      bundle: true,
      platform: 'node',
      format,
    });
    assert.equal(run(scratch, process.execPath, name).trim(), SOLVED);
  }
});

test('under Jest, with its defaults and with jsdom', () => {
  const app = join(scratch, 'jest');
  install(app, '--ignore-scripts', tarball(), 'jest@30', 'jest-environment-jsdom@30');
  writeFileSync(join(app, 'package.json'), '{ "private": true }');
  writeFileSync(
    join(app, 'solve.test.js'),
    `const { InputError, solve, solveSync } = require('vcycle');
    const { poisson2d } = require('vcycle/gallery');
    const { readVector, writeVector } = require('vcycle/io');
    test('solves on threads, with fake timers too', async () => {
      const A = poisson2d(511);
      const b = await readVector('1\\n'.repeat(A.size));
      jest.useFakeTimers({ doNotFake: ['performance'] });
      const { x, method } = await solve(A, b, { threads: 2 });
      expect(A.multiply(x).every((value) => Math.abs(value - 1) < 1e-5)).toBe(true);
      expect(method.threads).toBe(2);
    }, 60_000);
    test('solves synchronously, writes and refuses', async () => {
      const { x } = solveSync([[2, 0], [0, 4]], [2, 2]);
      expect(x.map(Math.fround)).toEqual(Float64Array.of(1, 0.5));
      const [bytes] = writeVector(x, { format: 'csv' });
      expect(await readVector(bytes)).toEqual(x);
      expect(() => solveSync([[1]], [1, 2])).toThrow(InputError);
    });`,
  );
  for (const flags of [[], ['--env=jsdom']]) run(app, 'node_modules/.bin/jest', ...flags);
});

describe('the tarball in a page', needsChromium(), () => {
  const open = useBrowser();
  const viteOptions = { root: fromTarball, configFile: false, logLevel: 'warn' };

  async function assertPageSolves(url) {
    const title = (page) =>
      page.waitForFunction(() => document.title).then((found) => found.jsonValue());
    assert.equal(await open(url, title), SOLVED);
  }

  function assertFileSolves(path) {
    return withSite({ '/': fromTarball }, ISOLATION, (url) => assertPageSolves(url + path));
  }

  test('from a bare module script', async () => {
    const dist = './node_modules/vcycle/dist';
    const imports = {
      vcycle: `${dist}/index.js`,
      'vcycle/io': `${dist}/io.js`,
      'vcycle/gallery': `${dist}/gallery.js`,
    };
    writePage(
      'bare.html',
      'main.js',
      `<script type="importmap">${JSON.stringify({ imports })}</script>`,
    );
    await assertFileSolves('bare.html');
  });

  test('in an esbuild bundle', async () => {
    const options = { entryPoints: ['main.js'], outfile: 'bundle.js', bundle: true, minify: true };
    const { warnings } = await esbuild.build({ ...options, absWorkingDir: fromTarball });
    assert.deepEqual(warnings, []);
    writePage('esbuild.html', 'bundle.js');
    await assertFileSolves('esbuild.html');
  });

  test("under Vite's development server", async () => {
    writePage('index.html', '/main.js');
    const server = await vite.createServer({
      ...viteOptions,
      server: { host: '127.0.0.1', port: 0, headers: ISOLATION },
    });
    try {
      await server.listen();
      await assertPageSolves(server.resolvedUrls.local[0]);
    } finally {
      await server.close();
    }
  });

  test('in a Vite build', async () => {
    writePage('index.html', '/main.js');
    await vite.build({ ...viteOptions, base: './' });
    await assertFileSolves('dist/');
  });

  test('in a Vite build under a policy that forbids blob: workers', async () => {
    const program = PROGRAM.replace('threads: 2', 'threads: 2, workerUrl');
    const imported = "import workerUrl from 'vcycle/worker.js?url&no-inline';";
    writeFileSync(join(fromTarball, 'strict.js'), `${imported}\n${program}`);
    const policy = "default-src 'self' 'wasm-unsafe-eval'";
    writePage(
      'index.html',
      '/strict.js',
      `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    );
    await vite.build({ ...viteOptions, base: './' });
    await assertFileSolves('dist/');
  });

  test('a Vite build of optimalMomentum alone has no WebAssembly', async () => {
    writeFileSync(
      join(fromTarball, 'theory.js'),
      "import { optimalMomentum } from 'vcycle'; console.log(optimalMomentum(0, 0.5));",
    );
    writePage('index.html', '/theory.js');
    const { output } = await vite.build({ ...viteOptions, build: { write: false } });
    const code = output.map((file) => file.code ?? '').join('');
    assert.match(code, /complexRadius/);
    assert.doesNotMatch(code, /WebAssembly|sharedFlagAt/);
  });
});
