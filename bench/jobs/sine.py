"""sine.py N ... solves Poisson's equation on a box by SciPy's sine transform, and prints JSON."""

import json
import sys
import time

import numpy as np
import scipy
from scipy.fft import dstn, idstn


def solve(b: np.ndarray) -> np.ndarray:
    along = [4 * np.sin(np.pi * np.arange(1, n + 1) / (2 * n + 2)) ** 2 for n in b.shape]
    modes = dstn(b, type=1)
    modes /= sum(np.ix_(*along))
    return idstn(modes, type=1, overwrite_x=True)


def residual(b: np.ndarray, x: np.ndarray) -> float:
    r = b + sum(np.diff(x, 2, axis, prepend=0, append=0) for axis in range(x.ndim))
    return float(np.linalg.norm(r) / np.linalg.norm(b))


b = np.random.default_rng(1).uniform(-1, 1, [int(size) for size in sys.argv[1:]])
times = []
for _ in range(3):
    start = time.perf_counter()
    x = solve(b)
    times.append(time.perf_counter() - start)
if residual(b, x) > 1e-8:
    sys.exit('the sine transform missed the tolerance')
print(json.dumps({'first': times[0], 'warm': min(times), 'version': scipy.__version__}))
