"""Surfaces, graphs, images, circuits and other systems that are built edge by edge."""

import numpy as np
import scipy.sparse as sp
from common import (
    Indices,
    Matrix,
    System,
    Vector,
    assemble,
    grid_edges,
    laplacian,
    rng,
    unknowns_of,
    without,
    workload,
)
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import gaussian_filter
from scipy.spatial import ConvexHull, cKDTree


def bumpy_sphere(n: float) -> tuple[Matrix, Vector, Vector]:
    """The cotangent Laplacian, the vertex areas and the vertices of an irregular closed surface."""
    p = rng.normal(size=(round(n), 3))
    p /= np.linalg.norm(p, axis=1)[:, None]
    t = ConvexHull(p).simplices
    p = p * (1 + 0.3 * np.sin(4 * p[:, :1]) * np.cos(3 * p[:, 1:2])) * [2, 1, 1]
    i, j, k = (np.roll(t, s, 1).ravel() for s in range(3))
    twice_area = np.linalg.norm(np.cross(p[i] - p[k], p[j] - p[k]), axis=1)
    cot = ((p[i] - p[k]) * (p[j] - p[k])).sum(1) / twice_area
    return laplacian(i, j, cot / 2, len(p)), np.bincount(k, twice_area / 6), p


def hubs(n: int, links: int) -> tuple[Indices, Indices]:
    """The edges of a graph whose degrees follow a power law."""
    weight = np.arange(1, n + 1) ** -0.7
    i, j = (
        np.repeat(np.arange(n), links),
        rng.permutation(n)[rng.choice(n, n * links, p=weight / weight.sum())],
    )
    return i[i != j], j[i != j]


@workload
def surface_poisson(scale: float) -> System:
    L, area, p = bumpy_sphere(2e5 * scale)
    b = area * np.sin(3 * p[:, 0])
    return L, b - area * b.sum() / area.sum()


@workload
def surface_fairing(scale: float) -> System:
    L, area, p = bumpy_sphere(1e5 * scale)
    return sp.diags(area) + 1e-4 * L @ sp.diags(1 / area) @ L, area * p[:, 0]


@workload
def social_graph(scale: float) -> System:
    n = round(2e5 * scale)
    i, j = hubs(n, 5)
    b = rng.normal(size=n)
    return laplacian(i, j, np.ones(len(i)), n), b - b.mean()


@workload
def pagerank(scale: float) -> System:
    n = round(2e5 * scale)
    i, j = hubs(n, 8)
    P = sp.csr_matrix((1 / np.bincount(i)[i], (j, i)), (n, n))
    return sp.eye(n) - 0.99 * P, np.full(n, 0.01 / n)


@workload
def reservoir(scale: float) -> System:
    shape = tuple(round(n * scale ** (1 / 3)) for n in (50, 110, 55))
    field = gaussian_filter(rng.normal(size=shape), (0.5, 6, 2))
    k = np.exp(3.5 * field / field.std()).ravel()
    A = sum(
        laplacian(i, j, ratio * 2 / (1 / k[i] + 1 / k[j]), len(k))
        for (i, j), ratio in zip(grid_edges(shape), (25, 4, 1))
    )
    wells = np.zeros((2, *shape))
    wells[0, :, 0, 0] = wells[1, :, -1, -1] = 1
    wells = wells.reshape(2, -1) * k
    return A + sp.diags(wells.sum(0)), wells[0]


@workload
def segmentation(scale: float) -> System:
    n = round(500 * scale**0.5)
    image = (
        (gaussian_filter(rng.normal(size=(n, n)), 12) > 0) + 0.15 * rng.normal(size=(n, n))
    ).ravel()
    i, j = np.concatenate(grid_edges((n, n)), 1)
    L = laplacian(i, j, np.exp(-30 * (image[i] - image[j]) ** 2) + 1e-10, n * n)
    seeds = rng.choice(n * n, 200, replace=False)
    label = np.zeros(n * n)
    label[seeds] = image[seeds] > 0.5
    return without(L, -L @ label, seeds)


@workload
def circuit(scale: float) -> System:
    """Nodal analysis of a power network: resistors, voltage sources and controlled sources."""
    n = round(1.5e5 * scale)
    near = cKDTree(p := rng.random((n, 2))).query(p, 4)[1]
    i, j = np.repeat(np.arange(n), 3), near[:, 1:].ravel()
    G = laplacian(i, j, 10 ** rng.uniform(-3, 3, len(i)), n) + 1e-9 * sp.eye(n)
    driven = rng.choice(n, n // 20, replace=False)
    G = G + sp.csr_matrix((rng.uniform(0, 0.1, len(driven)), (driven, near[driven, 2])), (n, n))
    pads = rng.choice(n, n // 100, replace=False)
    B = sp.csr_matrix((np.ones(len(pads)), (np.arange(len(pads)), pads)), (len(pads), n))
    return sp.bmat([[G, B.T], [B, None]]), np.r_[-1e-4 * rng.random(n), np.full(len(pads), 1.8)]


@workload
def pose_graph(scale: float) -> System:
    """A Gauss-Newton step for a robot that walks a city's streets and recognises places."""
    n = round(4e4 * scale)
    heading = np.cumsum(rng.choice([-1, 0, 1], n, p=[0.1, 0.8, 0.1])) * np.pi / 2
    side = round(n**0.5)
    p = np.abs(np.cumsum(np.c_[np.cos(heading), np.sin(heading)], 0) % (2 * side) - side)
    seen = cKDTree(p).query_pairs(0.5, output_type='ndarray')
    ends = np.r_[np.c_[np.arange(n - 1), np.arange(1, n)], seen[rng.random(len(seen)) < 0.5]]
    p, heading = p + rng.normal(0, 0.1, p.shape), heading + rng.normal(0, 0.05, n)
    cos, sin = np.cos(heading[ends[:, 0]]), np.sin(heading[ends[:, 0]])
    dx, dy = (p[ends[:, 1]] - p[ends[:, 0]]).T
    zero, one = 0 * dx, 0 * dx + 1
    jacobian = (
        np.array(
            [
                [-cos, -sin, cos * dy - sin * dx, cos, sin, zero],
                [sin, -cos, -cos * dx - sin * dy, -sin, cos, zero],
                [zero, zero, -one, zero, zero, one],
            ]
        ).transpose(2, 0, 1)
        / np.array([0.05, 0.05, 0.01])[:, None]
    )
    unknowns = unknowns_of(ends, 3)
    A = assemble(unknowns, jacobian.transpose(0, 2, 1) @ jacobian, 3 * n)
    pull = np.einsum('eij,ei->ej', jacobian, rng.normal(size=(len(ends), 3)))
    return without(A, np.bincount(unknowns.ravel(), pull.ravel()), np.arange(3))


def photograph(n: int) -> tuple[Vector, Vector]:
    """Textured shapes on a textured ground, in colour, and a field that is positive inside them."""
    inside = gaussian_filter(rng.normal(size=(n, n)), n / 25)
    inside /= inside.std()
    front, back = (
        colour + 0.4 * gaussian_filter(rng.normal(size=(n, n, 3)), (2, 2, 0))
        for colour in np.array([[0.7, 0.5, 0.3], [0.2, 0.3, 0.5]])
    )
    cover = np.clip(0.5 + 5 * inside, 0, 1)[..., None]
    return cover * front + (1 - cover) * back + 0.005 * rng.normal(size=(n, n, 3)), inside


@workload
def matting(scale: float) -> System:
    """Levin, Lischinski and Weiss's closed-form matting, from sparse scribbles."""
    n = round(350 * scale**0.5)
    image, inside = photograph(n)
    windows = sliding_window_view(np.arange(n * n).reshape(n, n), (3, 3)).reshape(-1, 9)
    colours = image.reshape(-1, 3)[windows]
    colours -= colours.mean(1, keepdims=True)
    covariance = (colours.transpose(0, 2, 1) @ colours + 1e-5 * np.eye(3)) / 9
    affinity = (1 + colours @ np.linalg.solve(covariance, colours.transpose(0, 2, 1))) / 9
    L = assemble(windows, np.eye(9) - affinity, n * n)
    scribbled = 100.0 * (np.abs(inside) > 1.2).ravel()
    return (L + L.T) / 2 + sp.diags(scribbled), scribbled * (inside > 0).ravel()


@workload
def tone_mapping(scale: float) -> System:
    """Edge-preserving smoothing by weighted least squares, after Farbman and others."""
    n = round(700 * scale**0.5)
    light = np.log(np.clip(photograph(n)[0].mean(2), 0.01, None)).ravel()
    i, j = np.concatenate(grid_edges((n, n)), 1)
    return sp.eye(n * n) + laplacian(
        i, j, 1 / (np.abs(light[i] - light[j]) ** 1.2 + 1e-4), n * n
    ), light


@workload
def nearest_neighbours(scale: float) -> System:
    """Label propagation on the graph of the ten nearest neighbours of clusters in five dimensions."""
    n = round(1e5 * scale)
    cluster = rng.integers(10, size=n)
    p = 2 * rng.normal(size=(10, 5))[cluster] + rng.normal(size=(n, 5))
    distance, near = cKDTree(p).query(p, 11)
    weight = np.exp(-4 * (distance[:, 1:] / distance[:, -1:]) ** 2)
    L = laplacian(np.repeat(np.arange(n), 10), near[:, 1:].ravel(), weight.ravel(), n)
    labelled = rng.choice(n, 100, replace=False)
    label = np.zeros(n)
    label[labelled] = cluster[labelled] % 2
    return without(L, -L @ label, labelled)


@workload
def markov_chain(scale: float) -> System:
    """The steady state of three busy queues in a row, relative to that of all three being empty."""
    room = round(50 * scale ** (1 / 3))
    state = np.indices((room,) * 3).reshape(3, -1).T
    n = len(state)
    flow = sp.csr_matrix((n, n))
    for move, rate in (([1, 0, 0], 1), ([-1, 1, 0], 1.05), ([0, -1, 1], 1.1), ([0, 0, -1], 1.03)):
        source = np.flatnonzero(((state + move >= 0) & (state + move < room)).all(1))
        target = np.ravel_multi_index((state[source] + move).T, (room,) * 3)
        flow += sp.csr_matrix((np.full(len(source), rate), (target, source)), (n, n))
    A = sp.diags(np.asarray(flow.sum(0)).ravel()) - flow
    return without(A, -A @ np.eye(1, n)[0], np.array([0]))
