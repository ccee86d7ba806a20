"""Structures, flow and fields, by finite elements."""

import numpy as np
import scipy.sparse as sp
import skfem as fem
from common import System, Vector, assemble, grid_edges, rng, unknowns_of, without, workload
from scipy.spatial import cKDTree
from skfem.helpers import curl, dd, ddot, div, dot, grad, jump, trace
from skfem.models.elasticity import lame_parameters, linear_elasticity
from skfem.models.poisson import laplace, mass, unit_load, vector_laplace


def mesh(
    kind: type[fem.Mesh],
    counts: list[float],
    lengths: list[float] | None = None,
    shake: float = 0.2,
) -> fem.Mesh:
    """A box whose inner nodes are moved at random, so that no two elements are alike."""
    lengths = lengths or [1] * len(counts)
    m = kind.init_tensor(*[np.linspace(0, size, round(n) + 1) for n, size in zip(counts, lengths)])
    p, inner = m.p.copy(), m.interior_nodes()
    step = np.array(lengths) / np.round(counts)
    p[:, inner] += step[:, None] * rng.uniform(-shake, shake, (len(counts), len(inner)))
    return kind(p, m.t)


def solid(basis: fem.Basis, poisson_ratio: float) -> System:
    """A body held at x = 0, under its own weight."""
    A = linear_elasticity(*lame_parameters(2e11, poisson_ratio)).assemble(basis)
    b = fem.LinearForm(lambda v, w: -7.7e4 * v[-1]).assemble(basis)
    return without(A, b, basis.get_dofs(lambda x: x[0] == 0).all())


def cavity(
    m: fem.Mesh, velocity: fem.Element, pressure: fem.Element, extra: fem.BilinearForm | None = None
) -> System:
    """Flow in a box with a moving lid. The pressure is known only up to a constant."""
    u = fem.Basis(m, fem.ElementVector(velocity), intorder=3)
    p = u.with_element(pressure)
    K = (extra or vector_laplace).assemble(u)
    B = fem.BilinearForm(lambda u, q, w: -div(u) * q).assemble(u, p)
    A = sp.bmat([[K, B.T], [B, None]], 'csr')
    lid = np.zeros(A.shape[0])
    sideways = u.get_dofs().all('u^1')
    x = u.doflocs[:, sideways]
    lid[sideways] = np.isclose(x[-1], 1) * np.prod(4 * x[:-1] * (1 - x[:-1]), 0)
    return without(A, -A @ lid, u.get_dofs().all())


def swirl(x: Vector) -> Vector:
    return np.array(
        [np.sin(np.pi * x[0]) * np.cos(np.pi * x[1]), -np.cos(np.pi * x[0]) * np.sin(np.pi * x[1])]
    )


@workload
def quadratic_3d(scale: float) -> System:
    basis = fem.Basis(
        mesh(fem.MeshTet, [24 * scale ** (1 / 3)] * 3), fem.ElementTetP2(), intorder=2
    )
    return without(laplace.assemble(basis), unit_load.assemble(basis), basis.get_dofs().all())


@workload
def quartic_2d(scale: float) -> System:
    basis = fem.Basis(mesh(fem.MeshTri, [100 * scale**0.5] * 2), fem.ElementTriP4())
    return without(laplace.assemble(basis), unit_load.assemble(basis), basis.get_dofs().all())


@workload
def cantilever(scale: float) -> System:
    n = 19 * scale ** (1 / 3)
    return solid(
        fem.Basis(
            mesh(fem.MeshTet, [5 * n, n, n], [5, 1, 1]),
            fem.ElementVector(fem.ElementTetP1()),
            intorder=1,
        ),
        0.3,
    )


@workload
def tied_solid(scale: float) -> System:
    """Steel and aluminium, numbered by axis. Multipliers clamp one part and tie the other to it."""
    n = 18 * scale ** (1 / 3)
    m = mesh(fem.MeshTet, [2 * n, n, n], [2, 1, 1])
    basis = fem.Basis(m, fem.ElementVector(fem.ElementTetP1()), intorder=1)
    by_axis = basis.nodal_dofs.ravel()
    K = linear_elasticity(*lame_parameters(1, 0.3)).assemble(basis)[by_axis][:, by_axis]
    near, far = [sp.eye(m.nvertices, format='csr')[m.p[0] == x] for x in (0, 2)]
    B = sp.kron(sp.eye(3), sp.bmat([[near, None], [far, -near]]))
    parts = np.arange(6 * m.nvertices).reshape(2, 3, -1).transpose(1, 0, 2).ravel()
    K = sp.block_diag([K, K / 3], 'csr')[parts][:, parts]
    b = np.zeros(K.shape[0] + B.shape[0])
    b[4 * m.nvertices : 6 * m.nvertices] = -1 / m.nvertices
    return sp.bmat([[K, B.T], [B, None]]), b


@workload
def cloth(scale: float) -> System:
    """An implicit step of a wavy sheet of springs."""
    n = round(180 * scale**0.5)
    flat = np.indices((n, n)).reshape(2, -1).T / n
    points = np.c_[flat, 0.1 * np.sin(9 * flat.prod(1))]
    ends = cKDTree(flat).query_pairs(2.05 / n, output_type='ndarray')
    along = points[ends[:, 1]] - points[ends[:, 0]]
    along /= np.linalg.norm(along, axis=1)[:, None]
    spring = along[:, :, None] * along[:, None, :] + 0.01 * np.eye(3)
    K = assemble(unknowns_of(ends, 3), np.kron([[1, -1], [-1, 1]], spring), 3 * n * n)
    return K + 0.02 * sp.eye(3 * n * n), rng.normal(size=3 * n * n)


@workload
def rubber(scale: float) -> System:
    n = 70 * scale**0.5
    return solid(
        fem.Basis(mesh(fem.MeshTri, [3 * n, n], [3, 1]), fem.ElementVector(fem.ElementTriP2())),
        0.499,
    )


@workload
def plate(scale: float) -> System:
    basis = fem.Basis(mesh(fem.MeshTri, [150 * scale**0.5] * 2), fem.ElementTriMorley(), intorder=2)
    A = fem.BilinearForm(
        lambda u, v, w: 0.7 * ddot(dd(u), dd(v)) + 0.3 * trace(dd(u)) * trace(dd(v))
    ).assemble(basis)
    return without(A, unit_load.assemble(basis), basis.get_dofs().all())


@workload
def stokes_2d(scale: float) -> System:
    return cavity(mesh(fem.MeshTri, [120 * scale**0.5] * 2), fem.ElementTriP2(), fem.ElementTriP1())


@workload
def stokes_3d(scale: float) -> System:
    return cavity(
        mesh(fem.MeshTet, [15 * scale ** (1 / 3)] * 3), fem.ElementTetP2(), fem.ElementTetP1()
    )


@workload
def navier_stokes(scale: float) -> System:
    step = fem.BilinearForm(
        lambda u, v, w: (
            ddot(grad(u), grad(v)) / 1000
            + dot(np.einsum('ij...,j...', grad(u), swirl(w.x)).transpose(2, 0, 1), v)
        )
    )
    return cavity(
        mesh(fem.MeshTri, [100 * scale**0.5] * 2), fem.ElementTriP2(), fem.ElementTriP1(), step
    )


@workload
def advection(scale: float) -> System:
    basis = fem.Basis(mesh(fem.MeshTri, [500 * scale**0.5] * 2), fem.ElementTriP1())
    along = lambda u, w: dot(swirl(w.x), grad(u))
    A = fem.BilinearForm(
        lambda u, v, w: 1e-5 * dot(grad(u), grad(v)) + along(u, w) * (v + w.h / 2 * along(v, w))
    ).assemble(basis)
    return without(A, unit_load.assemble(basis), basis.get_dofs().all())


@workload
def helmholtz(scale: float) -> System:
    n = 400 * scale**0.5
    basis = fem.Basis(mesh(fem.MeshTri, [n, n]), fem.ElementTriP1())
    b = np.zeros(basis.N)
    b[basis.N // 3 + 77] = 1
    return without(
        laplace.assemble(basis) - (n * 2 * np.pi / 20) ** 2 * mass.assemble(basis),
        b,
        basis.get_dofs().all(),
    )


@workload
def eddy_currents(scale: float) -> System:
    basis = fem.Basis(
        mesh(fem.MeshTet, [24 * scale ** (1 / 3)] * 3), fem.ElementTetN0(), intorder=2
    )
    A = fem.BilinearForm(lambda u, v, w: dot(curl(u), curl(v)) + dot(u, v)).assemble(basis)
    return without(
        A,
        fem.LinearForm(lambda v, w: w.x[1] * v[0] - w.x[0] * v[1]).assemble(basis),
        basis.get_dofs().all(),
    )


@workload
def optimal_control(scale: float) -> System:
    """A late step of an interior-point method, with the barrier's terms spread over twelve decades."""
    basis = fem.Basis(mesh(fem.MeshTri, [200 * scale**0.5] * 2), fem.ElementTriP1())
    (K, load), (M, _) = (
        without(form.assemble(basis), unit_load.assemble(basis), basis.get_dofs().all())
        for form in (laplace, mass)
    )
    barrier = sp.diags(load * 10 ** rng.uniform(-8, 4, len(load)))
    return sp.bmat([[M, None, K], [None, 1e-4 * M + barrier, -M], [K, -M, None]]), np.r_[
        load, 0 * load, 0 * load
    ]


@workload
def heat_step(scale: float) -> System:
    """One implicit step, over which heat crosses about one element."""
    n = 56 * scale ** (1 / 3)
    basis = fem.Basis(mesh(fem.MeshTet, [n] * 3), fem.ElementTetP1())
    M = mass.assemble(basis)
    return M + laplace.assemble(basis) / n**2, M @ np.exp(-30 * ((basis.doflocs - 0.4) ** 2).sum(0))


@workload
def discontinuous(scale: float) -> System:
    """Poisson's equation by the symmetric interior penalty method, of degree 2."""
    m, element = mesh(fem.MeshTri, [100 * scale**0.5] * 2), fem.ElementDG(fem.ElementTriP2())
    basis, penalty = fem.Basis(m, element), 40

    @fem.BilinearForm
    def inner(
        u: fem.DiscreteField, v: fem.DiscreteField, w: fem.assembly.form.form.FormExtraParams
    ) -> Vector:
        ju, jv = jump(w, u, v)
        return penalty / w.h * ju * jv - (dot(grad(u), w.n) * jv + dot(grad(v), w.n) * ju) / 2

    outer = fem.BilinearForm(
        lambda u, v, w: 2 * penalty / w.h * u * v - dot(grad(u), w.n) * v - dot(grad(v), w.n) * u
    )
    sides = [fem.InteriorFacetBasis(m, element, side=side) for side in (0, 1)]
    A = (
        laplace.assemble(basis)
        + fem.asm(inner, sides, sides)
        + outer.assemble(fem.FacetBasis(m, element))
    )
    return (A + A.T) / 2, unit_load.assemble(basis)


def tube_stiffness(length: Vector, radius: Vector) -> Vector:
    """Steel tubes along x, in newtons and millimetres. Each end has three shifts and three turns."""
    young, shear, wall = 2.1e5, 8.1e4, radius / 10
    area, inertia = 2 * np.pi * radius * wall, np.pi * radius**3 * wall
    k = np.zeros((len(length), 12, 12))
    for first, stiffness in ((0, young * area), (3, shear * 2 * inertia)):
        k[:, first::6, first::6] = (stiffness / length)[:, None, None] * [[1, -1], [-1, 1]]
    hermite = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    for ends, sign in ((np.array([1, 5, 7, 11]), 1), (np.array([2, 4, 8, 10]), -1)):
        arm = np.where([0, 1, 0, 1], sign * length[:, None], 1)
        bending = (young * inertia / length**3)[:, None, None] * hermite
        k[:, ends[:, None], ends] = bending * arm[:, :, None] * arm[:, None, :]
    return k


@workload
def space_frame(scale: float) -> System:
    """A building of beams and columns, under wind and its floors' weight."""
    shape = tuple(round(n * scale ** (1 / 3)) for n in (40, 20, 16))
    p = np.indices(shape).reshape(3, -1).T * [3500, 6000, 5000] + rng.uniform(
        -200, 200, (np.prod(shape), 3)
    )
    ends = np.concatenate(grid_edges(shape), 1).T
    along = p[ends[:, 1]] - p[ends[:, 0]]
    length = np.linalg.norm(along, axis=1)
    across = np.cross(along, [1, 1, 1])
    axes = np.stack([along, across, np.cross(along, across)], 1)
    turn = np.kron(np.eye(4), axes / np.linalg.norm(axes, axis=2, keepdims=True))
    k = (
        turn.transpose(0, 2, 1)
        @ tube_stiffness(length, rng.choice([80.0, 150, 250], len(ends)))
        @ turn
    )
    A = assemble(unknowns_of(ends, 6), k, 6 * len(p))
    return without(
        (A + A.T) / 2, np.tile([-1e5, 2e3, 0, 0, 0, 0], len(p)), np.arange(6 * shape[1] * shape[2])
    )
