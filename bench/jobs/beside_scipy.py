"""SciPy's side of algebra.ts and other-problems.ts. It takes their settings, and prints JSON."""

import json
import multiprocessing
import sys
import time
import timeit
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import eigsh, lsmr, spsolve

Value = TypeVar("Value")
WAVE = (np.pi / 10) ** 2


def timed(work: Callable[[], Value]) -> tuple[Value, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def gap(found: np.ndarray, expected: np.ndarray) -> float:
    return float(np.linalg.norm(found - expected) / np.linalg.norm(expected))


def algebra(side: int) -> dict[str, float]:
    size = side**3
    corners = np.arange(8)
    offsets = (corners & 1) + side * (corners >> 1 & 1) + side * side * (corners >> 2)
    firsts = np.arange(size).reshape(side, side, side)[:-1, :-1, :-1].ravel()
    nodes = (firsts[:, None] + offsets).astype(np.int32)
    rows, columns = np.repeat(nodes, 8, axis=1).ravel(), np.tile(nodes, 8).ravel()
    values = np.tile(np.arange(1.0, 65), len(firsts))

    def assemble() -> sp.csr_array:
        return sp.coo_array((values, (rows, columns)), shape=(size, size)).tocsr()

    A = assemble()
    B = A.T.tocsr()
    kept = np.flatnonzero(np.arange(size) % 10)
    work: dict[str, Callable[[], object]] = {
        "add": assemble,
        "addBlock": assemble,
        "plus": lambda: A + 2 * B,
        "scaled": lambda: 2 * A,
        "times": lambda: (A @ B).sort_indices(),
        "transposed": lambda: A.T.tocsr(),
        "submatrix": lambda: A[kept][:, kept],
        "fromBlocks": lambda: sp.block_array([[A, B], [B, None]], format="csr"),
    }
    return {name: min(timeit.repeat(run, number=1, repeat=5)) for name, run in work.items()}


def helmholtz(side: int, loss: float) -> dict[str, float]:
    line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    A = (sp.kronsum(line, line) - WAVE * (1 - 1j * loss) * sp.eye_array(side**2)).tocsc()
    b = np.sin(np.arange(side**2, dtype=float) ** 2).astype(complex)
    x, seconds = timed(lambda: spsolve(A, b))
    return {"seconds": seconds, "error": gap(A @ x, b)}


def gradients(side: int) -> dict[str, float]:
    line = sp.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(side - 1, side))
    eye = sp.eye_array(side)
    G = sp.vstack([sp.kron(eye, line), sp.kron(line, eye)], format="csr")
    x, y = np.meshgrid(np.arange(side) / side, np.arange(side) / side)
    image = (np.sin(7 * x * y) + (np.hypot(x - 0.4, y - 0.6) < 0.2)).ravel()
    b = G @ image
    found, seconds = timed(lambda: lsmr(G, b)[0])
    return {"seconds": seconds, "error": gap(found, image - image.mean())}


def modes(stem: str) -> dict[str, object]:
    A = sp.load_npz(f"{stem}.npz").tocsc()
    shift = -1e-8 * A.diagonal().mean()
    (values, vectors), seconds = timed(lambda: eigsh(A, k=10, sigma=shift, tol=1e-9))
    last = np.argmax(values)
    error = gap(A @ vectors[:, last], values[last] * vectors[:, last])
    return {"seconds": seconds, "error": error, "values": sorted(values)}


def run(kind: str, **settings: object) -> object:
    return {job.__name__: job for job in (algebra, helmholtz, gradients, modes)}[kind](**settings)


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    limit = given.pop("limit", None)
    # Only another process can stop a long call into C.
    with multiprocessing.Pool(1) as pool:
        try:
            print(json.dumps(pool.apply_async(run, kwds=given).get(limit)))
        except multiprocessing.TimeoutError:
            print("null")
