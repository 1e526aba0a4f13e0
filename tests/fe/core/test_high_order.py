"""Elements of order 3 and more against scikit-fem's and exact solutions."""

import math

import numpy as np
import pytest
import skfem
from support.parts import BRONZE, SMALL

from analytic import PlainRing
from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import quadrature, shape
from fem_check.fe.core.free_surface import FreeSurface
from fem_check.fe.core.loads import edge_force, nodal_volumes, surface_load
from fem_check.fe.core.probe import interpolation, quadratic, transfer
from fem_check.fe.core.recovery import stress_measures
from fem_check.fe.core.stress import tensor
from fem_check.fe.cyclic.statics import solve_cyclic
from meshes.cells import CELL_TYPES, full_type, match
from meshes.generate.outline import Curve, mesh_outline, polar
from meshes.generate.ring import gear_sector, plain_sector
from meshes.transform import turn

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
    FreeSurface(body, np.concatenate(sector.cuts)).remove_traction(relieved := given.copy(), np.arange(len(points)))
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
    FreeSurface(Body(mesh, BRONZE, "plane-stress"), np.empty(0, int)).remove_traction(
        stress, np.arange(len(mesh.points))
    )
    outward, inward = (np.linalg.norm(mesh.points - corners[corner], axis=1).argmin() for corner in (2, 3))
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
    assert transfer(low, high) @ low.points == pytest.approx(high.points, abs=2e-3 * SMALL.module)
    assert weights @ high.points == pytest.approx(lowered.points)
    areas = [nodal_volumes(Body(mesh, BRONZE, "plane-stress")).sum() for mesh in (lowered, high)]
    assert areas[0] == pytest.approx(areas[1], rel=2e-4)
    assert np.hypot(*lowered.points[lowered.nodes("outer")].T) == pytest.approx(35)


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
