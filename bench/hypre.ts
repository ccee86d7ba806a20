// Builds and runs the C driver in hypre/, on the very matrix and right-hand side that vcycle gets.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inRepository } from '../scripts/repository.js';
import { placement } from './mpirun.js';
import { type HypreSystem, partition } from './partition.js';

interface Driver {
  folder: string;
  program: string;
  mpirun: string;
}

/** A line of the driver's output. */
interface Printed {
  version: string;
  configuration: string;
  setup: number;
  solve: number;
  iterations: number;
  residual: number;
}

export interface HypreRun extends Printed {
  seconds: number;
}

const SOURCES = inRepository('bench/hypre');
const TOLERANCE = 1e-8;

export const INSTALL_HYPRE = 'apt-get install libhypre-dev openmpi-bin libopenmpi-dev';

function tryToCompile(): Driver | null {
  const folder = mkdtempSync(join(tmpdir(), 'vcycle-hypre-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const sources = readdirSync(SOURCES).filter((name) => name.endsWith('.c'));
  const program = join(folder, 'driver');
  const flags = ['-O2', '-I/usr/include/hypre', '-o', program, '-lHYPRE', '-lm'];
  // Debian's hypre is linked against Open MPI, which need not be the default MPI.
  for (const suffix of ['.openmpi', '']) {
    try {
      execFileSync(`mpicc${suffix}`, [...sources, ...flags], { cwd: SOURCES, stdio: 'pipe' });
      return { folder, program, mpirun: `mpirun${suffix}` };
    } catch {}
  }
  return null;
}

let driver: Driver | null | undefined;

/** The layout is `Header` and `System` in hypre/driver.h. */
function writeSystem(
  path: string,
  { csr, b, grid = [], blockSize = 1, rotations = [] }: HypreSystem,
  energy: number,
): void {
  const [nx = 0, ny = 0, nz = 0] = grid;
  const header = [b.length, csr?.data.length ?? 0, nx, ny, nz, blockSize, rotations.length, energy];
  const matrix = csr ? [csr.data, csr.indptr, csr.indices] : [];
  for (const array of [Float64Array.from(header), b, ...rotations, ...matrix]) {
    appendFileSync(path, new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
  }
}

/**
 * Every run of each configuration, and the fastest that reached the tolerance. `product` is A b by
 * vcycle's operator.
 */
export function runHypre(
  system: HypreSystem,
  product: Float64Array,
  {
    ranks,
    configurations,
    repeats = 3,
  }: { ranks: number; configurations: string[]; repeats?: number },
): (HypreRun & { runs: HypreRun[] }) | undefined {
  if (driver === undefined) driver = tryToCompile();
  if (!driver) return undefined;
  const path = join(driver.folder, 'system');
  const energy = product.reduce((sum, value, row) => sum + value * system.b[row], 0);
  const { grid, csr } = system;
  writeSystem(
    path,
    grid || !csr || ranks === 1 ? system : partition({ ...system, csr }, ranks),
    energy,
  );
  try {
    const output = execFileSync(
      driver.mpirun,
      [...placement(ranks), '-np', ranks, driver.program, path, repeats, ...configurations].map(
        String,
      ),
      { encoding: 'utf8', env: { ...process.env, OMP_NUM_THREADS: '1' } },
    );
    const runs = output
      .split('\n')
      .filter((line) => line.startsWith('{'))
      .map((line): Printed => JSON.parse(line))
      .map((run) => ({ ...run, seconds: run.setup + run.solve }));
    const [best] = runs
      .filter((run) => run.residual <= TOLERANCE)
      .sort((a, b) => a.seconds - b.seconds);
    if (!best) throw new Error(`hypre did not converge:\n${output}`);
    return { ...best, runs };
  } finally {
    rmSync(path);
  }
}
