"""A section swept along its axis against the assembled matrix of the same prisms."""

import numpy as np
import pytest
from scipy import sparse
from support.parts import BRONZE, SMALL

from analytic import InputError, PlainRing
from fem_check.fe.contact.condensed_body import CondensedBody
from fem_check.fe.contact.point_loads import spread
from fem_check.fe.core.body import Body
from fem_check.fe.core.lines import interval_shares, line_shapes
from fem_check.fe.cyclic.recovery import CutForces
from fem_check.fe.cyclic.statics import solve_cyclic
from fem_check.fe.swept import body as swept_body
from fem_check.fe.swept.body import SweptBody
from fem_check.fe.swept.stiffness import axial_terms, section_terms, whole_axial_terms
from meshes.generate.outline import polar
from meshes.generate.ring import gear_sector
from meshes.transform import Sector, layer_heights, turn

RING, STATIONS = PlainRing(40, 90, 10), np.array([0, 1, 4, 9.0])


@pytest.mark.parametrize("order", [2, 3, 6])
def test_a_row_of_cells_integrates_and_interpolates_its_polynomials(order):
    nodes, low, high = layer_heights(STATIONS, order), np.array([0.2, 3.0]), np.array([7.7, 3.5])
    integrals = (high ** (order + 1) - low ** (order + 1)) / (order + 1)
    assert interval_shares(nodes, low, high, order) @ nodes**order == pytest.approx(integrals)
    assert line_shapes(nodes, high, order) @ nodes**order == pytest.approx(high**order)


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
    section = shapes.basis.T @ section_terms(body, sector).times(shapes.basis)
    matrix = sum(map(sparse.kron, whole_axial_terms(along), section))
    loads, half = np.random.default_rng(5).normal(size=(matrix.shape[0], 2)), 3 * sector.angle / 2

    traces, inner = np.eye(shapes.on_cut), np.eye(len(section[0]) - 2 * shapes.on_cut)
    tied = sparse.block_diag([np.vstack([np.cos(half) * traces, 1j * np.sin(half) * traces]), inner])
    tied = sparse.kron(np.eye(len(sector.heights)), tied)
    exact = tied @ np.linalg.solve((tied.conj().T @ matrix @ tied).toarray(), tied.conj().T @ loads)
    condensed, state = system.reduce(loads)
    kept = system.harmonics.solve(3, condensed)
    found = system.expand(kept.real, state) + 1j * system.expand(kept.imag, [0 * block for block in state])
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
    cut_forces = CutForces(body, plain)(exact.displacement).sum(axis=1)
    assert field.cut_forces.sum(axis=1) == pytest.approx(cut_forces, abs=1e-3 * np.abs(cut_forces).max())
    stored = field.quadratic()
    at_nodes = field.sample(stored.sector.mesh.points[::37]).displacement
    assert stored.displacement[0, ::37] == pytest.approx(at_nodes, abs=1e-3 * np.abs(at_nodes).max())


def test_a_swept_compliance_is_reciprocal_and_that_of_the_assembled_prisms():
    body, sector = swept(0)
    action = pulls(sector, 3)
    ours, exact = (CondensedBody(body, part, [[action]]) for part in (sector, Sector(sector.mesh, sector.count)))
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
