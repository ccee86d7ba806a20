// The Python that has SciPy and PETSc, from conda-forge.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { inRepository } from '../scripts/repository.js';

const PACKAGES = ['python=3.11', 'scipy', 'scikit-fem', 'petsc4py', 'petsc=*=real*'];
const ENVIRONMENT = resolve(process.env.VCYCLE_PEERS ?? 'out/peers');
// By its path, since the MPI beside it must not hide the system's.
const PYTHON = resolve(ENVIRONMENT, 'bin/python');

export const INSTALL_PEERS = 'npm run bench -- --setup';

export function hasPeers(): boolean {
  return existsSync(PYTHON);
}

export function installPeers(): void {
  if (hasPeers()) return;
  const command = ['create', '-y', '-p', ENVIRONMENT, '--override-channels', '-c', 'conda-forge'];
  const { error, status } = spawnSync('micromamba', [...command, ...PACKAGES], {
    stdio: 'inherit',
  });
  if (error) throw new Error('the peers come from conda-forge: install micromamba first');
  if (status !== 0) throw new Error(`micromamba could not make ${ENVIRONMENT}`);
}

/** Runs a script of bench/ on one thread, and returns what it prints. */
export function runPython(script: string, ...args: (string | number)[]): string {
  return execFileSync(PYTHON, ['-B', inRepository('bench', script), ...args.map(String)], {
    encoding: 'utf8',
    env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
  });
}
