"""Elements of order 3 and more: against scikit-fem's, exact solutions, and the assembled matrix of the same cells."""

import math

import numpy as np
import pytest
import skfem
from parts import BRONZE, SMALL
from scipy import sparse

from analytic import InputError, PlainRing
from fem_check.fe.contact.condensed_body import CondensedBody
from fem_check.fe.contact.point_loads import spread
from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import quadrature, shape
from fem_check.fe.core.free_surface import FreeSurface
from fem_check.fe.core.lines import interval_shares, line_shapes
from fem_check.fe.core.loads import edge_force, nodal_volumes, surface_load
from fem_check.fe.core.lowering import quadratic
from fem_check.fe.core.probe import carried, interpolation
from fem_check.fe.core.recovery import stress_measures
from fem_check.fe.core.stress import tensor
from fem_check.fe.cyclic.cut_forces import CutForces
from fem_check.fe.cyclic.statics import solve_cyclic
from fem_check.fe.swept import body as swept_body
from fem_check.fe.swept.body import SweptBody
from fem_check.fe.swept.stiffness import axial_terms, joined_terms, section_terms
from meshes.cells import CELL_TYPES, full_type, match
from meshes.generate.outline import Curve, mesh_outline, polar
from meshes.generate.ring import gear_sector, plain_sector
from meshes.transform import Sector, layer_heights, turn

RING, STATIONS = PlainRing(40, 90, 10), np.array([0, 1, 4, 9.0])


@pytest.mark.parametrize(("order", "element"), [(3, skfem.ElementTriP3()), (4, skfem.ElementTriP4())])
def test_triangles_are_those_of_scikit_fem(order, element):
    kind, points = full_type("triangle", order), np.random.default_rng(0).dirichlet([1, 1, 1], 7)[:, :2]
    theirs = [element.lbasis(points.T, index) for index in match(CELL_TYPES[kind].nodes, element.doflocs)]
    values, gradients = shape(kind, points)
    assert values == pytest.approx(np.array([value for value, _ in theirs]).T, abs=1e-11)
    assert gradients == pytest.approx(np.array([gradient for _, gradient in theirs]).transpose(2, 0, 1), abs=1e-10)


@pytest.mark.parametrize("name", ["line", "triangle", "quad", "tetra", "wedge"])
@pytest.mark.parametrize("order", [3, 5, 7])
def test_cells_hold_polynomials_of_their_order_and_have_matching_sides(name, order):
    cell, rng = CELL_TYPES[full_type(name, order)], np.random.default_rng(order)
    way, points = rng.normal(size=cell.dim), rng.random((5, cell.dim)) / 3
    values, gradients = shape(cell.name, points)
    nodal = (0.3 + cell.nodes @ way) ** order
    assert values @ nodal == pytest.approx((0.3 + points @ way) ** order, abs=1e-9)
    assert nodal @ gradients == pytest.approx(order * np.outer((0.3 + points @ way) ** (order - 1), way), abs=1e-8)
    for side, nodes in cell.sides if cell.dim > 1 else ():
        corners = (
            shape(CELL_TYPES[side].shape, CELL_TYPES[side].nodes)[0] @ cell.nodes[nodes[: CELL_TYPES[side].corners]]
        )
        assert cell.nodes[nodes] == pytest.approx(corners)


@pytest.mark.parametrize("powers", [(8, 0, 0), (2, 3, 5), (0, 1, 11)])
def test_tetrahedra_integrate_high_degrees(powers):
    points, weights = quadrature("tetra", sum(powers))
    exact = math.prod(map(math.factorial, powers)) / math.factorial(sum(powers) + 3)
    assert weights @ np.prod(points**powers, axis=1) == pytest.approx(exact, rel=1e-9)


@pytest.mark.parametrize("order", [2, 3, 6])
def test_a_row_of_cells_integrates_and_interpolates_its_polynomials(order):
    nodes, low, high = layer_heights(STATIONS, order), np.array([0.2, 3.0]), np.array([7.7, 3.5])
    integrals = (high ** (order + 1) - low ** (order + 1)) / (order + 1)
    assert interval_shares(nodes, low, high, order) @ nodes**order == pytest.approx(integrals)
    assert line_shapes(nodes, high, order) @ nodes**order == pytest.approx(high**order)


def pressed_tube(order):
    sector = plain_sector(RING, 7, 0.5, order=order)
    body = Body(sector.mesh, BRONZE, "plane-stress")
    forces = sum(surface_load(body, region, lambda _, normals: -30 * normals) for region in ("bore", "seat"))
    return solve_cyclic(body, sector, np.array([forces] * 7))[0]


def test_stress_converges_exponentially_to_lames_and_meets_the_free_surface():
    radii = np.linspace(20, 45, 11)
    errors = []
    for order in (3, 4, 5, 6):
        stress = pressed_tube(order).around(polar(radii, 0.1), 7).stress[3]
        errors.append(np.abs(stress[:, 1] - 30 * 20**2 / (45**2 - 20**2) * (1 + 45**2 / radii**2)).max())
    assert (np.array(errors[1:]) < 0.5 * np.array(errors[:-1])).all()
    assert errors[-1] < 1e-3 * 30
    field = pressed_tube(3)
    outside = field.sector.mesh.nodes("outer")
    normals = np.pad(field.sector.mesh.points[outside] / 45, ((0, 0), (0, 1)))
    assert np.abs(tensor(field.stress[0, outside]) @ normals[..., None]).max() < 1e-3 * errors[0] + 0.01


def test_relief_keeps_the_strains_in_a_face_and_leaves_an_edge_uniaxial():
    sector = plain_sector(RING, 7, 0.5, order=3).extruded(STATIONS)
    body, points = Body(sector.mesh, BRONZE), sector.mesh.points
    given = np.random.default_rng(1).normal(size=(1, len(points), 6))
    FreeSurface(body, np.concatenate(sector.cuts)).relieve(relieved := given.copy(), np.arange(len(points)))
    radii = np.hypot(*points[:, :2].T)
    face, inside = ((points[:, 2] == z) & (np.abs(radii - 32) < 11) for z in (0, 4))
    strains = (relieved - given)[0, face] @ np.linalg.inv(body.elasticity)
    assert np.abs(relieved[0, face][:, [2, 4, 5]]).max() < 1e-12
    assert np.abs(strains[:, [0, 1, 3]]).max() < 1e-16
    assert (relieved[0, inside] == given[0, inside]).all()
    edge = np.intersect1d(sector.mesh.nodes("outer"), sector.mesh.nodes("back"))
    assert np.sort(np.abs(np.linalg.eigvalsh(tensor(relieved[0, edge]))))[:, :2].max() < 1e-9


def test_relief_leaves_an_inward_edge_as_it_is():
    corners = np.array([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2), (0, 0)], float)
    mesh = mesh_outline([Curve("side", corners[first : first + 2]) for first in range(6)], "0.5", order=3)
    stress = np.ones((1, len(mesh.points), 6))
    FreeSurface(Body(mesh, BRONZE, "plane-stress"), np.empty(0, int)).relieve(stress, np.arange(len(mesh.points)))
    outward, inward = (np.linalg.norm(mesh.points - corners[own], axis=1).argmin() for own in (2, 3))
    assert np.abs(stress[0, outward, [0, 1, 3]]).max() < 1e-12
    assert (stress[0, inward] == 1).all()


def test_a_point_force_keeps_its_resultant_on_curved_cells():
    mesh, force = gear_sector(SMALL, 1, 5).mesh, np.array([0.4, -1.1])
    point = polar(27.3, SMALL.half_tooth_angle(27.3))
    forces = edge_force(mesh, point, force)
    assert forces.sum(axis=0) == pytest.approx(force)
    assert (mesh.points - point).ravel() @ (forces[:, ::-1] * [1, -1]).ravel() == pytest.approx(0, abs=1e-11)


def test_fields_are_carried_between_orders():
    low, high = (gear_sector(SMALL, 1, order).mesh for order in (3, 5))
    lowered, weights = quadratic(high)
    assert carried(low, high) @ low.points == pytest.approx(high.points, abs=2e-3 * SMALL.module)
    assert weights @ high.points == pytest.approx(lowered.points)
    areas = [nodal_volumes(Body(mesh, BRONZE, "plane-stress")).sum() for mesh in (lowered, high)]
    assert areas[0] == pytest.approx(areas[1], rel=2e-4)
    assert np.hypot(*lowered.points[lowered.nodes("outer")].T) == pytest.approx(35)


def swept(twist, stations=STATIONS):
    sector = gear_sector(SMALL, 0.6, 3).turned(0.2).swept(np.array(stations, float), twist, 4.5)
    return Body(sector.mesh, BRONZE), sector


def pulls(sector, seed):
    """Pairs of equal and opposite forces on one line, anywhere in the rim."""
    rng = np.random.default_rng(seed)
    ends = turn(
        np.stack([rng.uniform(31, 34, (4, 2)), np.zeros((4, 2)), rng.uniform(0, 9, (4, 2))], -1), 7 * rng.random((4, 2))
    )
    return spread(sector, ends, ends[:, ::-1] - ends, sector.twist)


def by_sector(action, count):
    return action.loads @ sparse.eye_array(count, format="csr")[action.sector]


@pytest.mark.parametrize("twist", [0, 0.03])
@pytest.mark.parametrize(
    ("stations", "folds"),
    [((0, 9), True), ((0, 1, 8, 9), True), ((0, 1, 4.5, 8, 9), True), ((0, 1, 3, 5, 7, 9), False), ((0, 2, 9), False)],
)
def test_condensed_and_folded_harmonics_are_those_of_the_dense_matrix(twist, stations, folds):
    body, sector = swept(twist, stations)
    whole = SweptBody(body, sector, by_sector(pulls(sector, 0), sector.count), slack=30)
    shapes, along, system = whole.shapes, axial_terms(sector.stations, 3), whole.factorised()
    across = shapes.basis.T @ section_terms(body, sector).times(shapes.basis)
    matrix = sum(map(sparse.kron, joined_terms(along), across))
    loads, half = np.random.default_rng(5).normal(size=(matrix.shape[0], 2)), 3 * sector.angle / 2

    traces, inner = np.eye(shapes.on_cut), np.eye(len(across[0]) - 2 * shapes.on_cut)
    tied = sparse.block_diag([np.vstack([np.cos(half) * traces, 1j * np.sin(half) * traces]), inner])
    tied = sparse.kron(np.eye(len(sector.heights)), tied)
    exact = tied @ np.linalg.solve((tied.conj().T @ matrix @ tied).toarray(), tied.conj().T @ loads)
    felt, state = system.reduce(loads)
    kept = system.harmonics.solve(3, felt)
    found = system.expand(kept.real, state) + 1j * system.expand(kept.imag, [0 * own for own in state])
    assert np.abs(found - exact).max() < 1e-8 * np.abs(exact).max()

    expected = [float, float] if folds and not twist else [complex] if twist and not folds else [float]
    assert [part.terms.dtype for part in system.harmonics._parts] == expected


@pytest.mark.parametrize("stations", [STATIONS, (0, 1, 4.5, 8, 9)])
@pytest.mark.parametrize("twist", [0, 0.012])
def test_few_shapes_give_the_field_of_the_assembled_prisms(monkeypatch, twist, stations):
    monkeypatch.setattr(swept_body, "tolerance", lambda order: 1e-4)
    body, sector = swept(twist, stations)
    loads, plain = by_sector(pulls(sector, 0), sector.count), Sector(sector.mesh, sector.count)
    ((field, residual),) = SweptBody(body, sector, loads).solve([loads])
    exact = solve_cyclic(body, plain, loads.T.toarray().reshape(sector.count, -1, 3))[0]
    assert residual < (1e-4 if twist else 1e-9)
    assert np.abs(field.displacement - exact.displacement).max() < 1e-3 * np.abs(exact.displacement).max()

    places = np.vstack(
        [polar(35, 0.2 + np.array([-0.11, 0, 0.07])), polar([SMALL.root_radius], 0.2 + sector.angle / 2)]
    )
    ours = field.over(places)
    assert np.abs(ours.stress - exact.around(ours.points, sector.count).stress).max() < 0.02 * np.abs(ours.stress).max()
    assert field.around(ours.points, sector.count).stress == pytest.approx(ours.stress, abs=1e-3 * ours.stress.max())
    across = CutForces(body, plain)(exact.displacement).sum(axis=1)
    assert field.cut_forces.sum(axis=1) == pytest.approx(across, abs=1e-3 * np.abs(across).max())
    stored = field.quadratic()
    at_nodes = field.sample(stored.sector.mesh.points[::37]).displacement
    assert stored.displacement[0, ::37] == pytest.approx(at_nodes, abs=1e-3 * np.abs(at_nodes).max())


def test_a_swept_compliance_is_reciprocal_and_that_of_the_assembled_prisms():
    body, sector = swept(0)
    action = pulls(sector, 3)
    ours, exact = (CondensedBody(body, own, [[action]]) for own in (sector, Sector(sector.mesh, sector.count)))
    compliance = ours.compliance(action, action)
    assert compliance == pytest.approx(compliance.T, rel=1e-8)
    assert compliance == pytest.approx(exact.compliance(action, action), abs=2e-3 * compliance.max())
    assert np.linalg.eigvalsh(exact.compliance(action, action) - compliance).min() > 0  # fewer shapes only stiffen
    field, residual = ours.field(ours.sizes(action, np.eye(4)[1]))
    work = np.vdot(field.displacement, by_sector(action.combined(np.ones((4, 1))), sector.count).T.toarray())
    assert (work, residual) == (pytest.approx(compliance[1].sum()), pytest.approx(0, abs=1e-9))


@pytest.mark.parametrize("force", [(1, 0, 0), (0, 0, 1)])
def test_a_swept_body_refuses_loads_that_do_not_balance(force):
    body, sector = swept(0)
    loads = by_sector(spread(sector, np.array([[[33.0, 0, 2]]]), np.array([[force]], float)), sector.count)
    with pytest.raises(InputError, match="unbalanced"):
        next(SweptBody(body, sector, loads).solve([loads]))


@pytest.mark.parametrize("theory", ["plane-stress", "plane-strain", "3d"])
def test_a_measure_on_a_free_surface_reads_only_the_strains_in_it(theory):
    sector = plain_sector(RING, 7, 0.5, order=3)
    body = Body((sector.extruded(STATIONS) if theory == "3d" else sector).mesh, BRONZE, theory)
    dim, (normal, along) = body.mesh.dim, turn(np.eye(3), 0.2)[:2]
    strain = np.random.default_rng(5).normal(size=(3, 3))
    strain = np.pad((strain + strain.T)[:dim, :dim], (0, 3 - dim))
    weights = interpolation(body.mesh, (44 * normal + [0, 0, 2])[None, :dim])
    measure = stress_measures(body, weights, along[None], normal[None])
    poisson = 0 if theory == "plane-stress" else BRONZE.poissons_ratio
    expected = BRONZE.youngs_modulus / (1 - poisson**2) * (along @ strain @ along + poisson * strain[2, 2])
    assert (measure.T @ (body.mesh.points @ strain[:dim, :dim]).ravel())[0] == pytest.approx(expected)
