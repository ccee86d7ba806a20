"""make.py FOLDER SCALE NAME writes a workload as NAME.npz, with its load as NAME.b.npy."""

import sys
from pathlib import Path

import elements  # noqa: F401
import networks  # noqa: F401
import numpy as np
import scipy.sparse as sp
from common import WORKLOADS


def write(folder: Path, scale: float, name: str) -> None:
    A, b = WORKLOADS[name](scale)
    A = sp.csr_matrix(A)
    A.sum_duplicates()
    folder.mkdir(parents=True, exist_ok=True)
    sp.save_npz(folder / f'{name}.npz', A, compressed=False)
    # Last, since the benchmark takes this file to mean that the workload is whole.
    np.save(folder / f'{name}.b.npy', b)


write(Path(sys.argv[1]), float(sys.argv[2]), sys.argv[3])
