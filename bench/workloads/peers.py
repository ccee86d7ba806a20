"""peers.py FILE.npz PEER ... times native solvers on one core, through PETSc, and prints JSON.

Each run has a process of its own. A peer is left out if it does not apply, breaks down, or takes
clearly longer than the best before it.
"""

import os

os.environ.update(
    OMP_NUM_THREADS='1',
    OMP_THREAD_LIMIT='1',
    OPENBLAS_NUM_THREADS='1',
    OMPI_MCA_btl='self',
    OMPI_MCA_pml='ob1',
)

import json
import multiprocessing
import re
import signal
import sys
import tempfile
import time
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from common import Matrix, Vector

# The preconditioner for a symmetric matrix and for any other, and the package that factors.
# Those with no package run under CG or GMRES.
PEERS: dict[str, tuple[str, str | None, str | None]] = {
    'CHOLMOD': ('cholesky', None, 'cholmod'),
    'MUMPS': ('cholesky', 'lu', 'mumps'),
    'UMFPACK': ('lu', 'lu', 'umfpack'),
    'KLU': ('lu', 'lu', 'klu'),
    'BoomerAMG': ('hypre', 'hypre', None),
    'GAMG': ('gamg', 'gamg', None),
    'ILU': ('icc', 'ilu', None),
    'Jacobi': ('jacobi', 'jacobi', None),
}
LONGEST_SECONDS = 600
CLEARLY_SLOWER = 1.5
# A factorisation cannot be asked for a tolerance, so any answer that is not plainly wrong counts.
# An iteration's true residual may drift a little above the one that it stopped on.
LARGEST_RESIDUAL = {'factored': 1e-3, 'iterated': 1e-7}


def attempt(
    peer: str, A: Matrix, b: Vector, symmetric: bool, limit: float, pipe: Connection
) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(1, 2)
    from petsc4py import PETSc

    *kinds, package = PEERS[peer]
    matrix = PETSc.Mat().createAIJ(A.shape, csr=(A.indptr, A.indices, A.data))
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, symmetric)
    load, x = PETSc.Vec().createWithArray(b), matrix.createVecRight()
    solver = PETSc.KSP().create()
    solver.setOperators(matrix)
    solver.getPC().setType(kinds[0 if symmetric else 1])
    if package:
        solver.setType('preonly')
        solver.getPC().setFactorSolverType(package)
    else:
        solver.setType('cg' if symmetric else 'gmres')
        solver.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
        solver.setTolerances(rtol=9e-9, divtol=1e12, max_it=20000)
    # Processor time, so that other load on the machine does not put a peer out of the race.
    signal.setitimer(signal.ITIMER_PROF, limit)
    start, busy = time.perf_counter(), time.process_time()
    solver.setUp()
    setup = time.perf_counter() - start
    solver.solve(load, x)
    run = {
        'peer': peer,
        'seconds': time.perf_counter() - start,
        'setup': setup,
        'busy': time.process_time() - busy,
    }
    signal.setitimer(signal.ITIMER_PROF, 0)
    if package == 'cholmod':
        with tempfile.NamedTemporaryFile('r') as file:
            viewer = PETSc.Viewer().createASCII(file.name)
            solver.view(viewer)
            viewer.destroy()
            counts = dict(re.findall(r'Common\.(fl|lnz) +(\S+)', file.read()))
        run |= {'flops': float(counts['fl']), 'nonzeros': float(counts['lnz'])}
    largest = LARGEST_RESIDUAL['factored' if package else 'iterated']
    if np.linalg.norm(b - A @ x.array) < largest * np.linalg.norm(b):
        pipe.send(run)


def race(path: Path, peers: list[str]) -> list[dict[str, str | float]]:
    A, b = sp.load_npz(path).tocoo(), np.load(path.with_suffix('.b.npy'))
    # PETSc wants each diagonal entry stored, even a zero.
    diagonal = np.arange(A.shape[0])
    A = sp.csr_matrix(
        (np.r_[A.data, 0.0 * diagonal], (np.r_[A.row, diagonal], np.r_[A.col, diagonal]))
    )
    symmetric = bool(abs(A - A.T).max() <= 1e-12 * abs(A).max())
    runs, limit = [], LONGEST_SECONDS
    for peer in peers:
        if not (symmetric or PEERS[peer][1]):
            continue
        mine, theirs = multiprocessing.Pipe()
        process = multiprocessing.Process(
            target=attempt, args=(peer, A, b, symmetric, limit, theirs)
        )
        process.start()
        process.join()
        if mine.poll():
            runs.append(mine.recv())
            limit = min(limit, CLEARLY_SLOWER * runs[-1]['busy'])
    return runs


if __name__ == '__main__':
    print(json.dumps(race(Path(sys.argv[1]), sys.argv[2:])))
