"""What the workloads share. Each takes a scale, which multiplies its unknowns, and returns A and b."""

from collections.abc import Callable
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Matrix = sp.spmatrix
Vector = NDArray[np.float64]
Indices = NDArray[np.integer]
System = tuple[Matrix, Vector]
Workload = Callable[[float], System]

WORKLOADS: dict[str, Workload] = {}
rng = np.random.default_rng(1)


def workload(make: Workload) -> Workload:
    WORKLOADS[make.__name__.replace('_', '-')] = make
    return make


def without(A: Matrix, b: Vector, fixed: Indices) -> System:
    free = np.setdiff1d(np.arange(A.shape[0]), fixed)
    return sp.csr_matrix(A)[free][:, free], b[free]


def laplacian(i: Indices, j: Indices, weight: Vector, n: int) -> Matrix:
    W = sp.csr_matrix((weight, (i, j)), (n, n))
    W = W + W.T
    return sp.diags(np.asarray(W.sum(1)).ravel()) - W


def grid_edges(shape: tuple[int, ...]) -> list[tuple[Indices, Indices]]:
    """For each axis, the two ends of every edge along it."""
    index = np.arange(np.prod(shape)).reshape(shape)
    return [
        (np.delete(index, -1, a).ravel(), np.delete(index, 0, a).ravel()) for a in range(len(shape))
    ]


def assemble(unknowns: Indices, blocks: Vector, n: int) -> Matrix:
    """The sum of square blocks, each on its own row of `unknowns`."""
    size = unknowns.shape[1]
    rows, columns = np.repeat(unknowns, size, 1), np.tile(unknowns, size)
    return sp.csr_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())), (n, n))


def unknowns_of(ends: Indices, per_node: int) -> Indices:
    """The interleaved unknowns of each row of nodes."""
    return (per_node * ends[..., None] + np.arange(per_node)).reshape(len(ends), -1)
